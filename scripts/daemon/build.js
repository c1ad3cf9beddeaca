// Builds thermanagerd: for the targets that are named, or else for each architecture that has a compiler here.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleDaemon, compileToBytecode } from './bytecode.js';
import { compileProgram, versionOf } from './compile.js';
import { daemonNotices } from './notices.js';
import { findQuickjs } from './quickjs.js';
import { TARGETS } from './targets.js';
import { PROJECT } from './tools.js';

const lackOf = (name) => `${name} needs ${TARGETS[name].compiler}, from Debian's ${TARGETS[name].packages}.`;

async function chooseTargets(named) {
  const unknown = named.find((name) => !Object.hasOwn(TARGETS, name));
  if (unknown) throw new Error(`There is no target "${unknown}". There are: ${Object.keys(TARGETS).join(', ')}.`);
  const wanted = named.length > 0 ? named : Object.keys(TARGETS).filter((name) => !TARGETS[name].isForTests);
  const versions = await Promise.all(wanted.map((name) => versionOf(TARGETS[name])));
  const lacking = wanted.filter((_, index) => versions[index] === undefined);
  if (lacking.length === wanted.length || (named.length > 0 && lacking.length > 0)) {
    throw new Error(['There is no compiler.', ...lacking.map(lackOf)].join('\n  '));
  }
  for (const name of lacking) console.error(`Left out: ${lackOf(name)}`);
  return wanted.filter((name) => !lacking.includes(name));
}

try {
  const names = await chooseTargets(process.argv.slice(2));
  const [quickjs, { text, inputs }] = await Promise.all([findQuickjs(), bundleDaemon()]);
  const bytecode = compileToBytecode(text, quickjs);
  const build = async (name) => {
    const output = `build/${name}/thermanagerd`;
    await compileProgram(join(PROJECT, output), TARGETS[name], quickjs, bytecode);
    if (!TARGETS[name].isForTests)
      writeFileSync(join(PROJECT, 'build', name, 'NOTICES'), daemonNotices(quickjs, inputs));
    console.log(`${output}: ${statSync(join(PROJECT, output)).size} bytes`);
  };
  await Promise.all([bytecode, ...names.map(build)]);
} catch (error) {
  console.error(`Error: ${error.message}`);
  process.exitCode = 1;
}
