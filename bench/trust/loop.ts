// Record, fit, tune, and then run the tuned config on the device that was recorded. All of it is simulation.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig } from '../../src/core/config/parse.js';
import { Engine } from '../../src/core/engine/engine.js';
import { PollSchedule } from '../../src/core/engine/poll-schedule.js';
import { UserError } from '../../src/core/base/errors.js';
import { fitPlant } from '../../src/core/sim/fit/fit.js';
import { readRecording } from '../../src/core/sim/fit/recording.js';
import { checkPlant } from '../../src/core/sim/plant/load.js';
import { tune } from '../../src/core/sim/tune/tune.js';
import { decodeSource } from '../../src/core/text/source.js';
import { openTrace } from '../../src/core/trace/trace.js';
import { Device, dice, drawDevice, TICK } from './device.js';

const RUN_SECONDS = 2400;
const IDLE = 0.03;
const LEAST_DUTY = 0.2;

/** Each spell is its seconds, its load, and its place in the table of frequencies, from 0 to 1. */
// prettier-ignore
const RECORDINGS = {
  guide: { every: 1, spells: [[60, IDLE, 0], [300, 1, 0], [300, IDLE, 0], [150, 1, 0.6], [150, 1, 0], [100, 1, 0.3], [300, IDLE, 0]] },
  'one frequency': { every: 1, spells: [[60, IDLE, 0], [300, 1, 0], [300, IDLE, 0], [300, 1, 0], [300, IDLE, 0]] },
  'slow rows': { every: 5, spells: [[60, IDLE, 0], [300, 1, 0], [300, IDLE, 0], [150, 1, 0.6], [250, 1, 0], [300, IDLE, 0]] },
  'short, half load': { every: 1, spells: [[30, IDLE, 0], [90, 0.5, 0], [60, IDLE, 0], [60, 0.5, 0.6], [60, 0.5, 0], [60, IDLE, 0]] },
};

/** Two in three are recorded as the guide says, and a third have a power meter. PID and thresholds take turns. */
export function drawCase(seed) {
  const build = drawDevice(seed);
  const { between, pick } = dice(seed + 500_000);
  const [guide, ...poor] = Object.keys(RECORDINGS);
  return {
    build,
    recording: between(0, 3) < 2 ? guide : pick(poor),
    metered: between(0, 3) < 1,
    limit: Math.round(build.room + build.rise * between(0.65, 0.85)),
    shape: seed % 2 === 0 ? 'pid' : 'thresholds',
  };
}

export function record({ build, recording, metered }) {
  const { every, spells } = RECORDINGS[recording];
  const device = new Device(build, build.seed + 1);
  const run = (seconds) => {
    for (let tick = 0; tick < seconds / TICK; tick++) {
      // Firmware drives the fan, so in the recording it goes up and down with the temperature.
      device.duty = Math.min(1, Math.max(LEAST_DUTY, (2 * (device.reading - build.room)) / build.rise - 0.6));
      device.tick();
    }
  };
  device.load = IDLE;
  run(600);
  const lines = [
    `time,soc [°C],cpu load [%],cpu0 [MHz]${metered ? ',package [W]' : ''}${build.fan ? ',pwm1 [pwm]' : ''}`,
  ];
  for (const [seconds, load, place] of spells) {
    device.load = load;
    device.mhz = build.mhz[Math.round(place * (build.mhz.length - 1))];
    for (let row = 0; row < seconds / every; row++) {
      run(every);
      const watts = metered ? [(device.watts * (1 + 0.02 * device.dice.bell())).toFixed(3)] : [];
      const pwm = build.fan ? [Math.round(255 * device.duty)] : [];
      lines.push(
        [Math.round(device.seconds - 600), device.reading.toFixed(3), 100 * load, device.mhz, ...watts, ...pwm].join(),
      );
    }
  }
  return `${lines.join('\n')}\n`;
}

export function configText({ build, limit }) {
  const levels = build.mhz.map(
    (mhz, level) => `<mitigation level="${level}"><value resource="cpu">${mhz * 1000}</value></mitigation>`,
  );
  const fan = build.fan && {
    resource: '<resource name="fan" type="pwm" chip="board" channel="pwm1"/>',
    rest: `<control name="fan"><levels resource="fan" from="${255 * LEAST_DUTY}" to="255" count="5"/></control>
  <governor sensor="soc" type="curve" hysteresis="3000">
    <point at="${(limit - 20) * 1000}" level="0"/><point at="${(limit - 5) * 1000}" level="4"/><actor control="fan"/>
  </governor>`,
  };
  return `<thermanager>
  <resources>
    <resource name="soc" type="tz">/sys/class/thermal/thermal_zone0</resource>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpu0/cpufreq</resource>${fan?.resource ?? ''}
  </resources>
  <control name="cpu">${levels.join('')}</control>
  <governor sensor="soc" type="pid" target="${limit * 1000}"><actor control="cpu"/></governor>${fan?.rest ?? ''}
</thermanager>`;
}

const configOf = (text) => parseConfig(decodeSource(Buffer.from(text), 'device.xml')).config;

/** Spells of 2 to 120 s, busy and idle in turn, which tuning has never seen. */
function randomLoad(seed) {
  const { spread } = dice(seed);
  let [until, busy] = [0, false];
  return (t) => {
    if (t >= until) {
      busy = !busy;
      until = t + (busy ? spread(5, 120) : spread(2, 60));
    }
    return busy ? 1 : IDLE;
  };
}

/** The real engine on the device: its true peak in °C, and its work in percent. */
function drive(config, build, loadAt, interval) {
  const device = new Device(build, build.seed + 2);
  const engine = new Engine(config);
  const schedule = new PollSchedule(engine, interval ?? undefined);
  let [peak, done, possible, nextPoll] = [-Infinity, 0, 0, 0];
  while (device.seconds < RUN_SECONDS) {
    const t = device.seconds;
    if (t >= nextPoll - TICK / 2) {
      const now = Math.max(t, nextPoll);
      for (const { event, resource, value } of engine.step(now, [Math.round(device.reading * 1000)]))
        if (event === 'write' && resource === 'fan') device.duty = Number(value) / 255;
        else if (event === 'write') device.mhz = Number(value) / 1000;
      nextPoll = schedule.next(now);
    }
    device.load = loadAt(t);
    device.tick();
    peak = Math.max(peak, device.die);
    done += device.load * device.mhz;
    possible += device.load * build.mhz[0];
  }
  return { peak, work: (100 * done) / possible };
}

export async function fitCase(each, directory, options = {}) {
  const file = join(directory, `recording-${each.build.seed}.csv`);
  writeFileSync(file, record(each));
  return checkPlant(fitPlant(await readRecording(await openTrace(file), {}), options).plant, file);
}

/** Tunes on the plant, and runs the result on the device. `over` is its worst peak above the limit, in °C. */
export function tuneAndRun(each, plant, quick) {
  const { build, limit, shape } = each;
  let tuning;
  try {
    tuning = tune(configOf(configText(each)), plant, { limit, shape, quick });
  } catch (error) {
    if (error instanceof UserError && error.message.startsWith('No setting holds')) return { verdict: 'refused' };
    throw error;
  }
  const { source, interval, trust, checks } = tuning;
  const loads = [() => 1, (t) => (t % 50 < 30 ? 1 : IDLE), randomLoad(build.seed + 3)];
  // Thresholds are tuned for a fixed poll, but thermanager runs them at its own.
  const runs = [...new Set([interval, null])].flatMap((poll) =>
    loads.map((load) => drive(configOf(source.text), build, load, poll)),
  );
  return {
    verdict: trust?.verdict ?? (checks.every(({ ok }) => ok) ? 'holds' : 'fails a check'),
    trust,
    over: Math.max(...runs.map(({ peak }) => peak)) - limit,
    work: runs[0].work,
  };
}
