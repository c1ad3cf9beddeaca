/** @module-tag daemon */
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CAP, DUTY, MODE, TEMP } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { hotBoard, longRoot } from '../support/hot-board.js';

const STATE = 'run/thermanager';
const HANDED_BACK = ['2000000', '77', '5'];

describe.each([
  ['toolkit', 'thermanagerd'],
  ['thermanagerd', 'toolkit'],
])('what %s holds, %s respects', (first, second) => {
  async function drive(board = hotBoard()) {
    const daemon = start(board.runArgs, { program: first });
    await board.becomesDriven();
    return { board, daemon, settings: () => [CAP, DUTY, MODE].map(board.read) };
  }

  test.each([
    ['an ordinary root', () => hotBoard()],
    ['a root too long for a socket address', () => hotBoard(longRoot())],
  ])('the lock binds while its holder runs or is stopped, under %s', async (_, makeBoard) => {
    const { board, daemon } = await drive(makeBoard());
    const refusal = { code: 1, stderr: expect.stringContaining(`already running as process ${daemon.child.pid},`) };
    expect(await cli(board.runArgs, { program: second })).toMatchObject(refusal);
    daemon.child.kill('SIGSTOP');
    expect(await cli(board.restoreArgs, { program: second })).toMatchObject(refusal);
    expect(board.isDriven()).toBe(true);
  });

  test('restore hands back after a kill', async () => {
    const { board, daemon, settings } = await drive();
    await daemon.stop('SIGKILL');
    expect(await cli(board.restoreArgs, { program: second })).toMatchObject({
      code: 0,
      stdout: 'Restored fan to mode 5, duty 77.\nRestored cpu to 2000000.\n',
    });
    expect(settings()).toEqual(HANDED_BACK);
    expect((await cli(board.restoreArgs, { program: first })).stdout).toBe('Nothing to restore.\n');
  });

  test('the daemon takes over the votes and the originals after a kill', async () => {
    const { board, daemon, settings } = await drive();
    await eventually(() => expect(board.read(`${STATE}/state.json`)).toContain('votes'));
    await daemon.stop('SIGKILL');
    // Below the trigger and above the clear, so only the first daemon's vote keeps the cap.
    board.write(TEMP, 72000);
    const next = start(board.runArgs, { program: second });
    await eventually(() => expect(next.stderr).toMatch(/cpu starts at level/));
    expect(next.stderr).toMatch(/cpu starts at level 1/);
    expect((await next.stop()).code).toBe(0);
    expect([settings(), readdirSync(board.path(STATE))]).toEqual([HANDED_BACK, []]);
  });
});

test('both daemons print the same events, and log the same start and end', async () => {
  const board = hotBoard();
  const outputs = [];
  for (const program of ['toolkit', 'thermanagerd']) {
    board.write(TEMP, 80000);
    board.write(CAP, 1800000);
    const daemon = start([...board.runArgs, '--format', 'jsonl'], { program });
    await board.becomesDriven();
    await board.followsHeat();
    const { stderr } = await daemon.stop();
    const events = daemon.events().map((event) => ({ ...event, t: typeof event.t }));
    // A busy machine adds warnings of slow writes, and changes the order in which writes end.
    const lines = stderr.replace(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d /gm, '').split('\n');
    outputs.push({ events, log: lines.filter((line) => /^(Starting|Restored) /.test(line)).sort() });
  }
  expect(outputs[0].events.length).toBeGreaterThanOrEqual(8);
  expect(outputs[0].log).toHaveLength(3);
  expect(outputs[1]).toEqual(outputs[0]);
});
