// Runs a command, and then saves its bytecode, which by then holds the functions that such a run needs.
import load from '../bin/load.js';

const { main, saveBytecode } = load(process.argv[2]);
process.on('exit', saveBytecode);
await main(process.argv.slice(2));
