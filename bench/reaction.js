import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fanMachine, IDLE, TRIGGER } from './machines.js';
import { median, row } from './support.js';
import { thermanagerd } from './thermanagerd.js';

const RAMPS = 9;
const MILLIDEGREES_PER_MS = 2;
const HOTTEST = 90_000;

const isFullSpeed = (fan) => parseInt(readFileSync(fan, 'utf8')) === 255;

/** The seconds from the sensor's file reaching the trigger to each fan's file holding full speed. */
async function ramp(setTemperature, fans) {
  const start = performance.now();
  const reactions = fans.map(() => undefined);
  for (let crossed; reactions.includes(undefined); await sleep(2)) {
    const temperature = Math.round(IDLE + (performance.now() - start) * MILLIDEGREES_PER_MS);
    if (temperature > HOTTEST) throw new Error('A daemon did not react.');
    setTemperature(temperature);
    if (temperature >= TRIGGER) crossed ??= performance.now();
    fans.forEach((fan, index) => {
      if (!isFullSpeed(fan)) return;
      if (crossed === undefined) throw new Error(`${fan} went to full speed before the trigger.`);
      reactions[index] ??= (performance.now() - crossed) / 1000;
    });
  }
  return reactions;
}

export async function reaction() {
  const [machine, twin] = [fanMachine(1), fanMachine(1)];
  const fans = [twin.ourFan, machine.ourFan, machine.theirFan];
  const daemons = [twin.startOurs([await thermanagerd()]), machine.startOurs(), machine.startThinkfan()];
  const sensors = [machine, twin].map(({ sensorFiles }) => openSync(sensorFiles[0], 'r+'));
  const setTemperature = (value) => sensors.forEach((sensor) => writeSync(sensor, `${value}\n`, 0));

  const results = [];
  for (let index = 0; index < RAMPS; index++) {
    setTemperature(IDLE);
    while (fans.some(isFullSpeed)) await sleep(50);
    // Each ramp starts at another point of both polling periods.
    await sleep(3000 + (5000 * index) / RAMPS);
    results.push(await ramp(setTemperature, fans));
  }
  sensors.forEach((sensor) => closeSync(sensor));
  await Promise.all(daemons.map(({ stop }) => stop()));
  const [small, ours, theirs] = fans.map((_, index) => median(results.map((each) => each[index])));
  return Object.entries({ thermanagerd: small, run: ours }).map(([name, seconds]) =>
    row(
      `${name}: reaction on a 2 °C/s ramp`,
      `${seconds.toFixed(3)} s`,
      `thinkfan ${theirs.toFixed(2)} s`,
      '0.1 s',
      seconds <= 0.1,
    ),
  );
}
