// Runs the commands that must start quickly, so that the bytecode saved afterwards holds the functions they need.
import { readdirSync } from 'node:fs';
import load from '../bin/load.js';
import { laptopFiles, scratch } from './trees.js';

const { main, saveBytecode } = load();
const configs = readdirSync('example-configs').filter((file) => file.endsWith('.xml'));
await main(['validate', '--verbose', ...configs.map((file) => `example-configs/${file}`)]);
await main(['status', '--root', scratch(laptopFiles()), '-c', 'example-configs/laptop.xml']);
saveBytecode();
// Findings in an example are for the tests to judge, not the build.
process.exitCode = 0;
