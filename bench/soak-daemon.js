// A million turns of the whole daemon on a fake machine, in virtual time, with faults and reloads. Prints its memory.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { decodeSource } from '../src/core/text/source.js';
import { Daemon } from '../src/core/daemon/daemon.js';
import { keepFootprintSmall } from '../src/core/system/node/small-footprint.js';
import { loadSource } from '../src/core/lint/load.js';
import { boardConfig, boardFiles, CHIP, MODE, POLICY, TEMP, ZONE } from '../test/support/board.js';
import { FakeStateDirectory, FakeSysfs } from '../test/support/fake-machine.js';

const [WARM, STEPS] = [200_000, 1_000_000];

keepFootprintSmall();

let time = 0;
const timers = new Set();
performance.now = () => time;
globalThis.setTimeout = (callback, delay, ...args) => {
  const timer = { at: time + delay, fire: () => callback(...args) };
  timers.add(timer);
  return timer;
};
globalThis.clearTimeout = (timer) => timers.delete(timer);

async function fireNextTimer() {
  await nextTurn();
  const timer = [...timers].reduce((a, b) => (b.at < a.at ? b : a));
  timers.delete(timer);
  time = timer.at;
  timer.fire();
}

const sysfs = new FakeSysfs(boardFiles());
const silent = () => undefined;
let loop;
let calls = 0;
sysfs.fault = () => (++calls % 97 === 0 ? 'EIO' : calls % 1009 === 0 ? 7000 : undefined);
const daemon = new Daemon(
  { sysfs, state: new FakeStateDirectory(), log: silent, report: silent },
  { load: () => loadSource(decodeSource(Buffer.from(boardConfig()), 'soak.xml')), onReady: (ready) => (loop = ready) },
);
daemon.run();

function disturb(tick) {
  sysfs.writes.length = 0;
  sysfs.set(TEMP, Math.round(70_000 + 25_000 * Math.sin(tick / 50)));
  if (tick % 701 === 0) sysfs.set(MODE, 5);
  if (tick % 1000 === 0) daemon.reload();
  const device = tick % 1300 === 0 && [ZONE, CHIP, POLICY][tick % 3];
  if (device) sysfs.plug(device, sysfs.remove(device));
}

const samples = [];
let tick = 0;
for (const steps of [WARM, STEPS]) {
  while ((loop?.statistics.steps ?? 0) < steps) {
    disturb(++tick);
    await fireNextTimer();
  }
  globalThis.gc();
  samples.push({ steps, ...process.memoryUsage(), open: sysfs.openCount, reloads: loop.statistics.reloads.ok });
}
console.log(JSON.stringify(samples));
process.exit();
