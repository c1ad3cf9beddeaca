import { mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ENGINE_FILES } from './quickjs.js';
import { cached, PROJECT, run } from './tools.js';

/** Without its parser, the program cannot run any JavaScript but its own. */
const EVERYWHERE = ['-std=gnu11', '-D_GNU_SOURCE', '-DQJS_DISABLE_PARSER', '-funsigned-char'];
/** The functions that QuickJS calls have parameters that it dictates. */
const OUR_WARNINGS = ['-Wall', '-Wextra', '-Wshadow', '-Wconversion', '-Wformat=2', '-Wno-unused-parameter', '-Werror'];

/** Resolves to the compiler's version, or to nothing if it does not work here. */
export function versionOf({ compiler }) {
  return run([compiler, '--version']).catch(() => undefined);
}

/** Compiles `native/` and links it with QuickJS and the bytecode, which may still be in the making. */
export async function compileProgram(output, target, quickjs, bytecode) {
  const version = await versionOf(target);
  const compile = [target.compiler, ...EVERYWHERE, ...target.flags, `-ffile-prefix-map=${quickjs.directory}=quickjs`];
  const object = (name, key, source) =>
    cached(`${name}.o`, [version, key, ...EVERYWHERE, ...target.flags], (path) =>
      run([...compile, '-w', '-c', '-o', path, source]),
    );
  const objects = await Promise.all([
    ...ENGINE_FILES.map((file) => object(file, quickjs.digest, join(quickjs.directory, file))),
    bytecode.then((file) => object('bytecode.c', readFileSync(file), file)),
  ]);

  const ours = readdirSync(join(PROJECT, 'native')).filter((file) => file.endsWith('.c'));
  const sources = ['-isystem', quickjs.directory, ...ours.sort().map((file) => `native/${file}`)];
  mkdirSync(dirname(output), { recursive: true });
  // A program that is running cannot be written over.
  await run([...compile, ...OUR_WARNINGS, '-o', `${output}.new`, ...sources, ...objects, ...target.link]);
  renameSync(`${output}.new`, output);
}
