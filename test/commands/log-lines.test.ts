/** @module-tag daemon */
import { expect, test } from 'vitest';
import { boardConfig, extraControl } from '../support/board.js';
import { eventually, start } from '../support/cli.js';
import { hotBoard } from '../support/hot-board.js';

const NAME = 'a&#10;forged';

test('a line break in a name starts no line of the log, and the reasons for a failed reload still do', async () => {
  const board = hotBoard();
  const resources = `<resource name="${NAME}" type="sysfs">/sys/absent/file</resource>`;
  board.write('etc/thermanager.xml', boardConfig({ resources, rest: extraControl(NAME, 0, 1) }));
  const daemon = start(board.runArgs);
  await eventually(() => expect(daemon.stderr).toMatch(/error: .*forged/));

  const unreadable = boardConfig().replace('zone="soc"', 'zone="absent"').replaceAll('"soc"', `"${NAME}"`);
  board.write('etc/thermanager.xml', unreadable);
  daemon.child.kill('SIGHUP');
  await eventually(() => expect(daemon.stderr).toMatch(/Reload failed.*\n.*error: a\\x0aforged: /));
  expect((await daemon.stop()).stderr).not.toMatch(/(?<!\\x0a)forged/);
});

test('readings keep their unit after a refused reload, and get the new one after a reload that works', async () => {
  const board = hotBoard();
  const daemon = start(board.runArgs);
  await board.becomesDriven();
  const renamed = boardConfig().replace(/(name|sensor)="soc"/g, '$1="die"');
  board.write('etc/thermanager.xml', renamed.replace('zone="soc"', 'zone="absent"'));
  daemon.child.kill('SIGHUP');
  await eventually(() => expect(daemon.stderr).toMatch(/Reload failed/));
  await board.followsHeat();
  await eventually(() => expect(daemon.stderr).toMatch(/soc reads 90000 \(90/));

  board.write('etc/thermanager.xml', renamed);
  daemon.child.kill('SIGHUP');
  await eventually(() => expect(daemon.stderr).toMatch(/Reloaded/));
  await board.followsHeat();
  await eventually(() => expect(daemon.stderr).toMatch(/die reads 90000 \(90/));
});
