import { cpSync, mkdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect } from 'vitest';
import { boardConfig, boardFiles, CAP, DUTY, MODE, TEMP } from './board.js';
import { eventually } from './cli.js';
import { makeTree, PROJECT, temporaryDirectory } from './files.js';

/** The made-up board at 80 °C as a tree of files, for tests of the daemon's process. */
export function hotBoard(root = temporaryDirectory()) {
  const tree = makeTree({ ...boardFiles(80000), 'etc/thermanager.xml': boardConfig() }, root);
  const capBecomes = (value) => eventually(() => expect(tree.read(CAP)).toBe(value));
  const isDriven = () => tree.read(MODE) === '1' && tree.read(DUTY) === '255' && tree.read(CAP) === '1200000';
  return {
    ...tree,
    runArgs: ['run', '--root', root, '--interval', '20'],
    restoreArgs: ['restore', '--root', root],
    isDriven,
    becomesDriven: () => eventually(() => expect(isDriven()).toBe(true)),
    isHandedBack: () => tree.read(MODE) === '5' && Number(tree.read(CAP)) >= 1800000,
    /** Resolves once a daemon has answered a rise and a fall. */
    async followsHeat() {
      tree.write(TEMP, 90000);
      await capBecomes('600000');
      tree.write(TEMP, 78000);
      await capBecomes('1200000');
    },
  };
}

/** Too long for the address of a socket. */
export function longRoot() {
  const root = join(temporaryDirectory(), 'long-'.repeat(40));
  mkdirSync(root);
  return root;
}

/** A copy of the built command where koffi cannot be found. Returns options for `start` and `commandFor`. */
export function withoutKoffi() {
  const copy = temporaryDirectory();
  for (const name of ['bin', 'dist', 'package.json', 'oclif.manifest.json'])
    cpSync(join(PROJECT, name), join(copy, name), { recursive: true });
  return { bin: relative(join(PROJECT, 'bin'), join(copy, 'bin/run.js')) };
}
