#!/usr/bin/env node
// A read that hangs in a driver keeps one pool thread, and Node has only four by default. This file is
// CommonJS because the size must be set before the pool starts, and loading an ES module starts it.
process.env.UV_THREADPOOL_SIZE ??= '32';

require('./load.js')(process.argv[2]).main(process.argv.slice(2));
