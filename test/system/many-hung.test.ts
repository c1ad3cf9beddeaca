/** @module-tag daemon */
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { boardConfig, CAP, extraControl, MODE } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { hotBoard } from '../support/hot-board.js';
import { IS_SANITIZED, onNodeOnly, THERMANAGERD } from '../support/thermanagerd.js';
import { HANGING_VALUE, hangingCalls } from './hanging-calls.js';
import { listenAsServiceManager } from './service-manager.js';

const CONFIG = 'etc/thermanager.xml';
/** More than the smallest pool can carry. A sanitized build is too slow to poll hundreds. */
const MANY = IS_SANITIZED ? 30 : 100;
const MOST = IS_SANITIZED ? 40 : 300;
const namesOf = (count) => Array.from({ length: count }, (_, index) => `dead${index}`);
const threadsOf = ({ child }) => readdirSync(`/proc/${child.pid}/task`).length;

function addSensors(board, count, reading) {
  const names = namesOf(count);
  for (const name of names) board.write(`sys/${name}/temp`, reading);
  const resources = names.map((name) => `<resource name="${name}" type="sysfs-ro">/sys/${name}/temp</resource>`);
  // A config may have only so many configurations, so the sensors beyond those share one.
  const [alone, together] = [names.slice(0, 900), names.slice(900)];
  const members = together.map((name) => `<resource name="${name}"/>`).join('');
  if (members) resources.push(`<resource name="others" type="union">${members}</resource>`);
  const rest = [...alone, ...(members ? ['others'] : [])].map((name) => `<configuration sensor="${name}"/>`);
  board.write(CONFIG, boardConfig({ resources: resources.join('\n'), rest: rest.join('\n') }));
  return {
    hangAll: () => names.forEach((name) => writeFileSync(board.path(`sys/${name}/temp`), 'hang', { flag: 'r+' })),
  };
}

test.each([
  [MANY, 'from the start', {}],
  [MOST, 'from the start', {}],
  [MOST, 'later', {}],
  ...onNodeOnly([100, 'later', { UV_THREADPOOL_SIZE: '2' }]),
])(
  'with %i sensors that hang %s and %j, the cap, the log, the watchdog and the stop work',
  async (count, when, env) => {
    const board = hotBoard();
    const { hangAll } = addSensors(board, count, when === 'later' ? 30000 : 'hang');
    const manager = await listenAsServiceManager(board.path('notify'));
    const daemon = start([...board.runArgs, '--metrics-file', board.path('t.prom')], {
      env: { ...hangingCalls(board), ...manager.env, ...env },
    });
    await board.becomesDriven();
    hangAll();
    await eventually(() => expect(daemon.stderr.match(/sensor dead\d+ lost/g)).toHaveLength(count));

    manager.output = '';
    await board.followsHeat();
    await eventually(() => expect(daemon.stderr).toMatch(/cpu level 2 -> 1/));
    await eventually(() => expect(manager.output).toContain('WATCHDOG=1'));
    await eventually(() => expect(board.read('t.prom')).toContain('thermanager_sensor_up{sensor="dead0"} 0'));
    board.write(CONFIG, board.read(CONFIG).replace('1200000', '1000000'));
    daemon.child.kill('SIGHUP');
    await eventually(() => expect(board.read(CAP)).toBe('1000000'));
    expect(await daemon.stop()).toMatchObject({ code: 0, signal: null });
    expect(board.isHandedBack()).toBe(true);
  },
);

test('only a large config gets a large pool', async () => {
  const [small, large] = [hotBoard(), hotBoard()];
  addSensors(large, MANY, 30000);
  const daemons = [small, large].map((board) => start(board.runArgs));
  await Promise.all([small.becomesDriven(), large.becomesDriven()]);
  expect(threadsOf(daemons[0])).toBeLessThan(50);
  expect(threadsOf(daemons[1])).toBeGreaterThan(2 * MANY);
});

test.runIf(THERMANAGERD)('a reload that outgrows the pool enlarges it, and all the new sensors may hang', async () => {
  const board = hotBoard();
  const daemon = start(board.runArgs, { env: hangingCalls(board) });
  await board.becomesDriven();
  addSensors(board, MANY, 'hang');
  daemon.child.kill('SIGHUP');
  await eventually(() => expect(daemon.stderr.match(/sensor dead\d+ lost/g)).toHaveLength(MANY));
  await board.followsHeat();
  expect(daemon.stderr).not.toMatch(/Reload failed|fewer threads/);
});

// Node cannot enlarge its pool.
test.skipIf(THERMANAGERD)('a reload that outgrows the pool is refused, with the advice to restart', async () => {
  const board = hotBoard();
  const daemon = start(board.runArgs);
  await board.becomesDriven();
  addSensors(board, 100, 30000);
  daemon.child.kill('SIGHUP');
  await eventually(() =>
    expect(daemon.stderr).toMatch(/Reload failed.*fewer threads than devices[^]*Restart the daemon/),
  );
  await board.followsHeat();
});

test.skipIf(IS_SANITIZED)(
  'when a config outgrows the largest pool and all of it hangs, the log still says so',
  async () => {
    const board = hotBoard();
    const { hangAll } = addSensors(board, 1050, 30000);
    const manager = await listenAsServiceManager(board.path('notify'));
    const daemon = start(board.runArgs, { env: { ...hangingCalls(board), ...manager.env } });
    await board.becomesDriven();
    expect(daemon.stderr).toMatch(/fewer threads than devices/);
    hangAll();
    await eventually(() => expect(daemon.stderr).toMatch(/the watchdog is not being fed/));
  },
);

/** What a killed daemon leaves when it has changed `count` outputs, each of which hangs when it is put back. */
async function crashWithHangingOutputs(count) {
  const board = hotBoard();
  const names = namesOf(count);
  for (const name of names) board.write(`sys/${name}/level`, HANGING_VALUE);
  const resources = names.map((name) => `<resource name="${name}" type="sysfs">/sys/${name}/level</resource>`);
  const rest = names.map((name) => extraControl(name, 0, 1, 'soc', name));
  board.write(CONFIG, boardConfig({ resources: resources.join('\n'), rest: rest.join('\n') }));
  const daemon = start(board.runArgs);
  await board.becomesDriven();
  await eventually(() => expect(names.filter((name) => board.read(`sys/${name}/level`) !== '1')).toEqual([]));
  await daemon.stop('SIGKILL');
  return board;
}

test(`restore hands back the healthy outputs beside ${MANY} that hang, and ends`, async () => {
  const board = await crashWithHangingOutputs(MANY);
  const { code, signal, stderr } = await cli(board.restoreArgs, { env: hangingCalls(board) });
  expect([code, signal, board.isHandedBack()]).toEqual([1, null, true]);
  expect(stderr.match(/Cannot restore dead\d+/g)).toHaveLength(MANY);
});

test('Ctrl-C does not cut restore short', async () => {
  const board = await crashWithHangingOutputs(1);
  const restore = start(board.restoreArgs, { env: hangingCalls(board) });
  await eventually(() => expect(existsSync(board.path('hanging'))).toBe(true));
  restore.child.kill('SIGINT');
  board.write('release', '');
  expect(await restore.finished).toMatchObject({ code: 0, signal: null });
  expect([board.read('sys/dead0/level'), board.read(MODE)]).toEqual([String(HANGING_VALUE), '5']);
});
