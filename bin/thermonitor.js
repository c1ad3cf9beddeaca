#!/usr/bin/env node
process.argv.splice(2, 0, 'thermonitor');
require('./run.js');
