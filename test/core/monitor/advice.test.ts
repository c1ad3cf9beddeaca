import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readStatus } from '../../../src/core/monitor/status.js';
import { ownIdentity } from '../../../src/core/system/platform.js';
import { makeTree } from '../../support/files.js';
import { BOARD_CONFIG, makeBoard, readerOf } from '../../support/hardware.js';
import { desktop, intel } from '../../support/machines.js';

const STATE = 'run/thermanager';
const adviceOn = async (tree) => (await readStatus(readerOf(tree), undefined)).advice.join('\n');

function boardWithDaemon(runningConfig) {
  const tree = makeBoard({ [`${STATE}/running-config.json`]: runningConfig });
  const status = { version: 1, ...ownIdentity(), config: tree.path('board.xml'), controls: [], lostSensors: [] };
  tree.write(`${STATE}/status.json`, JSON.stringify(status));
  return tree;
}

const saveAt = (tree, secondsFromNow) => utimesSync(tree.path('board.xml'), 0, Date.now() / 1000 + secondsFromNow);

test("an edit is found by comparing with the daemon's copy", async () => {
  const tree = boardWithDaemon(JSON.stringify({ source: { text: BOARD_CONFIG } }));
  saveAt(tree, 60);
  expect(await adviceOn(tree)).toBe('');
  tree.write('board.xml', BOARD_CONFIG.replace('70000', '72000'));
  expect(await adviceOn(tree)).toContain('has not loaded the latest changes');
});

test('an edit is found by its time when that copy cannot be read', async () => {
  const tree = boardWithDaemon('');
  saveAt(tree, -60);
  expect(await adviceOn(tree)).toBe('');
  saveAt(tree, 60);
  expect(await adviceOn(tree)).toContain('has not loaded the latest changes');
});

test('restore is advised only when no daemon runs and no halt is under way', async () => {
  const cap = { name: 'cap', selector: { type: 'cpufreq', path: '/x' }, found: {}, onExit: 'restore', idleValues: [] };
  const withState = (tree, halting) => {
    tree.write(`${STATE}/state.json`, JSON.stringify({ version: 1, halting, originals: [cap], programs: [] }));
    return adviceOn(tree);
  };
  expect(await withState(makeBoard(), false)).toContain('thermanager restore');
  expect(await withState(makeBoard(), true)).toBe('');
  expect(await withState(boardWithDaemon(JSON.stringify({ source: { text: BOARD_CONFIG } })), false)).toBe('');
});

test('a fan driver is advised for a PC that has none, and not for a fanless board', async () => {
  expect(await adviceOn(makeTree(intel()))).toContain('No driver offers control of a fan');
  expect([await adviceOn(makeTree(desktop())), await adviceOn(makeBoard())]).toEqual(['', '']);
});
