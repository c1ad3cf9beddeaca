// Builds of the static daemon, for the benchmarks.
import { join } from 'node:path';
import { bundleDaemon, compileToBytecode } from '../scripts/daemon/bytecode.js';
import { compileProgram } from '../scripts/daemon/compile.js';
import { findQuickjs } from '../scripts/daemon/quickjs.js';
import { TARGETS } from '../scripts/daemon/targets.js';
import { PROJECT } from './support.js';

const TARGET = { x64: 'x64', arm64: 'arm64', arm: 'armv7' }[process.arch];

async function build(output, entry) {
  const [quickjs, { text }] = await Promise.all([findQuickjs(), bundleDaemon(entry)]);
  await compileProgram(output, TARGETS[TARGET], quickjs, compileToBytecode(text, quickjs));
  return output;
}

let released;

/** Resolves to the path of the program as it is released, for this machine. */
export function thermanagerd() {
  return (released ??= build(join(PROJECT, 'build', TARGET, 'thermanagerd')));
}

/** The same, but its clock jumps over every sleep. */
export function sleeplessThermanagerd() {
  return build(join(PROJECT, '.cache/sleepless-thermanagerd'), 'bench/sleepless-daemon.js');
}
