// Loads one command's bundle with the bytecode that the build saved for this very Node, which spares compiling it.
const { existsSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLES = join(__dirname, '../dist/commands');

/** Any bundle can show help and usage errors. That of `run` serves for those, and for Sony's form. */
module.exports = function load(command) {
  if (!existsSync(BUNDLES)) {
    console.error('Error: thermanager is not built. Run "npm ci" in its directory.');
    process.exit(1);
  }
  const file = join(BUNDLES, readdirSync(BUNDLES).includes(`${command}.cjs`) ? `${command}.cjs` : 'run.cjs');
  const bytecode = `${file}.v8-${process.versions.v8}-${process.arch}`;
  const source = `(function (module, require, __filename) {${readFileSync(file, 'latin1')}\n})`;
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(source, { filename: file, cachedData });
  // oclif requires the file again to run the command, and must get this same instance.
  const bundle = (require.cache[file] = { id: file, exports: {}, loaded: true });
  script.runInThisContext()(bundle, createRequire(file), file);
  return { main: bundle.exports.main, saveBytecode: () => writeFileSync(bytecode, script.createCachedData()) };
};
