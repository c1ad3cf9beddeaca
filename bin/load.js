// Loads the bundle with the bytecode that the build saved for this very Node, which spares most of the start-up.
const { readFileSync, writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '../dist/thermanager.cjs');
const BYTECODE = join(__dirname, `../dist/v8-${process.versions.v8}-${process.arch}.bytecode`);

function savedBytecode() {
  try {
    return readFileSync(BYTECODE);
  } catch {
    return undefined;
  }
}

module.exports = function load() {
  const source = `(function (module, require, __filename, __dirname) {${readFileSync(BUNDLE, 'latin1')}\n})`;
  const script = new Script(source, { filename: BUNDLE, cachedData: savedBytecode() });
  // oclif requires the bundle again to find a command, and must get this same instance.
  const bundle = (require.cache[BUNDLE] = { id: BUNDLE, exports: {}, loaded: true });
  script.runInThisContext()(bundle, createRequire(BUNDLE), BUNDLE, dirname(BUNDLE));
  return { main: bundle.exports.main, saveBytecode: () => writeFileSync(BYTECODE, script.createCachedData()) };
};
