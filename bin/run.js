#!/usr/bin/env node
// This file is CommonJS because loading an ES module starts the thread pool, which thread-pool.ts has yet to size.
// The size here is for a command that streams a file first: Node's own four threads are too few for hung drivers.
process.env.UV_THREADPOOL_SIZE ??= '32';

require('./load.js')(process.argv[2]).main(process.argv.slice(2));
