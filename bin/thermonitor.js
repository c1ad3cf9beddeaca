#!/usr/bin/env node
if (!['-v', '--version'].includes(process.argv[2])) process.argv.splice(2, 0, 'thermonitor');
require('./run.js');
