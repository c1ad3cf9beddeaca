// A governor on a device that is built otherwise than a plant, with a sensor that is late in several ways.
import { Engine } from '../../src/core/engine/engine.js';
import { PollSchedule } from '../../src/core/engine/poll-schedule.js';
import { Device, drawDevice } from '../trust/device.js';
import { capConfig, DURATION, loadAtOf } from './trial.js';

/** Of the rise that it would have without a cap. */
const LIMIT_SHARE = 0.65;

/** Without a `governor`, the die's true temperature is held at the limit by the tick. */
export function deviceTrial(seed, governor, load) {
  const build = { ...drawDevice(seed), fan: undefined };
  const limit = Math.round(build.room + LIMIT_SHARE * build.rise);
  const device = new Device(build, seed);
  const engine = governor && new Engine(capConfig(build.mhz, governor(limit)));
  const schedule = engine && new PollSchedule(engine);
  const loadAt = loadAtOf(load);
  let [nextPoll, peak, work, changes] = [0, -Infinity, 0, -1];
  while (device.seconds < DURATION) {
    const t = device.seconds;
    device.load = loadAt(t);
    if (!engine) {
      const step = device.die > limit ? 1 : -1;
      device.mhz = build.mhz[build.mhz.indexOf(device.mhz) + step] ?? device.mhz;
    } else if (t >= nextPoll - 1e-6) {
      for (const { event, value } of engine.step(t, [Math.round(1000 * device.reading)])) {
        if (event === 'write') device.mhz = Number(value) / 1000;
        if (event === 'level') changes++;
      }
      nextPoll = schedule.next(t);
    }
    device.tick();
    peak = Math.max(peak, device.die);
    work += device.load * device.mhz;
  }
  return { overshoot: peak - limit, work, changesPerSecond: changes / DURATION };
}
