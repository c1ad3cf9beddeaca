import { describe, expect, test, vi } from 'vitest';
import { readProgram } from '../../../src/core/devices/program-reading.js';
import { boardConfig, boardFiles, CAP, extraControl, TEMP } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useOrdinaryUser, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();
useOrdinaryUser();

test.each([
  ['54\n', 1, 54],
  ["temp=64.1'C", 1000, 64100],
  ['\ufeff+45.5°C\r\n', 10, 455],
  ['outside: -3.5, inside: 21', 1, -3.5],
  ['\x1b[1;32m47\x1b[0m', 1, 47],
  ['probe-12', 1, 12],
  ['-.5', 1, -0.5],
  ['4.5e+01', 1, 45],
  ['[N/A]', 1, { problem: 'tool printed no number: "[N/A]"' }],
  ['', 1, { problem: 'tool printed nothing' }],
])('%j times %d reads %j', (output, scale, reading) => {
  expect(readProgram({ words: ['tool'], scale }, { output })).toEqual(reading);
});

/** Each run takes `seconds` and gives `result`. With Infinity it is stuck in a driver, and outlasts being killed. */
function fakeProgram(result, seconds = 0.1) {
  const program = { result, seconds, runs: [] };
  program.captureProgram = (words, timeLimit) => {
    const run = { words, timeLimit, wasKilled: false };
    program.runs.push(run);
    const ended = new Promise((resolve) => {
      if (program.seconds < Infinity) setTimeout(() => resolve(program.result), program.seconds * 1000);
    });
    return { ended, kill: () => (run.wasKilled = true) };
  };
  return program;
}

const sensor = (argument = 'a b') =>
  `<resource name="tool" type="command" scale="1000"><arg>tool</arg><arg>${argument}</arg></resource><resource name="note" type="echo"/>`;
const beside = (argument) => boardConfig({ resources: sensor(argument), rest: extraControl('note', 0, 1, 'tool') });
const alone = (argument) =>
  `<thermanager><resources>${sensor(argument)}</resources>${extraControl('note', 0, 1, 'tool')}</thermanager>`;
const start = ({ captureProgram }, xml, machine = fakeMachine()) =>
  startDaemon(machine, xml, { host: { captureProgram } });

test('it runs every 2 s, however near a trigger it reads, and a reload keeps its reading', async () => {
  const program = fakeProgram({ output: '74.9' });
  const daemon = await start(program, beside());
  await pass(10.5);
  await daemon.reload(beside());
  await pass(10);
  expect(program.runs).toEqual(Array(11).fill({ words: ['tool', 'a b'], timeLimit: 5, wasKilled: false }));
  program.result = { output: '75' };
  await pass(2);
  expect(daemon.levelOf('extra')).toBe(1);
  expect(daemon.eventsOf('sensor-lost')).toEqual([]);
});

test.each([[{ failure: 'it exited with 9' }], [{ output: '-128' }]])('%j is a loss, which protects', async (result) => {
  const program = fakeProgram({ output: '40' });
  const daemon = await start(program, beside());
  await pass(1);
  program.result = result;
  await pass(12);
  expect([daemon.eventsOf('sensor-lost').length, daemon.levelOf('extra')]).toEqual([1, 1]);
});

test('one that cannot be killed is lost, is not started again, and delays neither a cap nor the stop', async () => {
  const [program, machine] = [fakeProgram({ output: '40' }), fakeMachine(boardFiles())];
  const daemon = await start(program, beside(), machine);
  await pass(1);
  program.seconds = Infinity;
  await pass(2);
  machine.sysfs.set(TEMP, 90000);
  await pass(2.1);
  expect(machine.sysfs.get(CAP)).toBe('600000');
  await daemon.reload(beside());
  await pass(60);
  expect(daemon.logged(/lost tool: it has not answered for 5.5 s/)).toHaveLength(1);
  const before = Date.now();
  expect(await daemon.stop()).toBe(true);
  expect(Date.now() - before).toBeLessThan(500);
  expect(program.runs.map(({ wasKilled }) => wasKilled)).toEqual([false, true]);
});

test('a reload waits for a slow one, and a stop meanwhile kills it', async () => {
  const program = fakeProgram({ output: '40' }, 1.5);
  const daemon = await start(program, alone());
  await pass(2);
  await daemon.reload(alone('second'));
  await pass(3);
  expect(daemon.logged(/Reloaded/)).toHaveLength(1);
  await daemon.reload(alone('third'));
  await daemon.stop();
  expect(program.runs.at(-1)).toMatchObject({ words: ['tool', 'third'], wasKilled: true });
});

test('after a crash its vote stands while it fails', async () => {
  const [program, machine] = [fakeProgram({ output: '80' }), fakeMachine()];
  const first = await start(program, alone(), machine);
  await pass(1);
  await first.kill();
  const second = await start(fakeProgram({ failure: 'it exited with 1' }), beside(), machine);
  await pass(1);
  expect(second.levelOf('extra')).toBe(1);
});

describe('one that is slow', () => {
  const machineAt = (temperature) => fakeMachine({ ...boardFiles(temperature), '/proc/uptime': '100.00 5.00' });
  async function sleep({ sysfs }) {
    vi.setSystemTime(Date.now() + 3_600_000);
    sysfs.set('/proc/uptime', `${3700 + performance.now() / 1000} 5.00`);
    await pass(5);
  }

  test.each([beside, alone])('is not lost at a start, a reload or after a sleep', async (config) => {
    const machine = machineAt(40000);
    const daemon = await start(fakeProgram({ output: '80' }, 1.5), config(), machine);
    await pass(5);
    await daemon.reload(config('other'));
    await pass(5);
    await sleep(machine);
    expect([daemon.logged(/Reloaded|has slept/).length, daemon.logged(/^lost|No sensor/)]).toEqual([2, []]);
    expect(daemon.eventsOf('level').filter(({ control }) => control === 'extra')).toMatchObject([{ to: 1 }]);
  });

  test('is lost at its time limit if it never answers, and its grace counts from the start', async () => {
    const daemon = await start(fakeProgram({}, Infinity), beside(), machineAt(40000));
    await pass(12);
    expect(daemon.eventsOf('sensor-lost')).toMatchObject([{ t: 5.25 }]);
    expect(daemon.eventsOf('level').at(-1)).toMatchObject({ control: 'extra', to: 1, t: 10 });
  });

  test('does not count as a delay of the loop', async () => {
    const daemon = await start(fakeProgram({ output: '40' }, 3), beside(), machineAt(40000));
    await pass(20);
    expect(daemon.loop.statistics.longestDelay).toBeLessThan(0.01);
  });

  test('is still held against its thresholds, once', async () => {
    const daemon = await start(fakeProgram({ output: '0.054' }, 1.5), beside(), machineAt(110000));
    await pass(4);
    expect([daemon.logged(/reading-scale/).length, daemon.logged(/halts-at-once/).length]).toEqual([1, 1]);
  });

  describe('as a condition', () => {
    const switched = (argument) =>
      boardConfig({ resources: sensor(argument), watcher: 'when="tool" is="0"' }).replace('delay="5"', '');

    test('halts nothing before it has switched its voter off', async () => {
      const machine = machineAt(110000);
      const daemon = await start(fakeProgram({ output: '1' }, 1.5), switched(), machine);
      await pass(1);
      expect(machine.sysfs.get(CAP)).toBe('600000');
      await pass(4);
      await daemon.reload(switched('other'));
      await pass(5);
      await sleep(machine);
      expect([daemon.eventsOf('halt-armed'), daemon.logged(/halts-at-once/)]).toEqual([[], []]);
    });

    test.each([
      [{ output: '0' }, 1.5, 1.25],
      [{ failure: 'it exited with 1' }, 1.5, 1.25],
      [{}, Infinity, 5.25],
    ])('lets the halt through once it gives %j after %d s', async (result, seconds, t) => {
      const daemon = await start(fakeProgram(result, seconds), switched(), machineAt(110000));
      await pass(6);
      expect(daemon.eventsOf('halt')).toMatchObject([{ t }]);
    });
  });
});
