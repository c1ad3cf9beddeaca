import { Calibration } from '../../src/core/calibrate/calibration.js';
import { configOf } from './config.js';
import { HwmonChip } from './drivers/hwmon-chip.js';
import { integer, refuse } from './drivers/device.js';
import { Machine } from './faults/machine.js';
import { ModelSysfs } from './faults/model-sysfs.js';
import { pass } from './virtual-daemon.js';

/** Numbers from 0 to 1, the same for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39) >>> 0;
    return ((state ^ (state >>> 13)) >>> 0) / 2 ** 32;
  };
}

/**
 * A rotor with inertia. From a standstill it needs `start`, for `delay` seconds. Once it moves at all, `keep` is enough,
 * so a search that does not wait for the standstill finds too low a start duty. Its tachometer is blind below `floor`.
 */
export class Rotor {
  start = 90;
  keep = 50;
  top = 1800;
  /** Its speed at duty 0 if nothing stopped it, as a share of `top`. */
  base = 0.15;
  /** In seconds: the time constant of a rise, and the time from `top` to a standstill. */
  spinUp = 1;
  coasting = 6;
  delay = 0.4;
  floor = 120;
  rpm = 0;
  pushedFor = 0;

  constructor(settings = {}) {
    Object.assign(this, settings);
  }

  speedAt(duty) {
    return duty < this.keep ? 0 : this.top * (this.base + ((1 - this.base) * duty) / 255);
  }

  get measured() {
    return this.rpm < this.floor ? 0 : this.rpm;
  }

  turn(duty, seconds) {
    this.pushedFor = duty >= this.start ? this.pushedFor + seconds : 0;
    if (this.rpm === 0 && this.pushedFor <= this.delay) return;
    const target = this.speedAt(duty);
    if (target >= this.rpm) return void (this.rpm += (target - this.rpm) * (1 - Math.exp(-seconds / this.spinUp)));
    // The air brakes it in proportion to its speed, and its bearing by a constant amount.
    const friction = this.top / 6;
    const decay = Math.exp((-seconds * Math.log(7)) / this.coasting);
    this.rpm = Math.max(target, (this.rpm + friction) * decay - friction);
  }
}

/** A fan header. `rotors` maps the number of a tachometer to the rotor that it shows. */
export function header(rotors, { mode = 5, duty = 120, firmware = () => duty } = {}) {
  for (const rotor of Object.values(rotors)) rotor.rpm = duty >= rotor.keep ? rotor.speedAt(duty) : 0;
  return { rotors, mode, duty, firmware, lowest: duty };
}

/** A Super I/O chip whose readings are noisy, and kept for `cache` seconds. */
export class InertChip extends HwmonChip {
  chip = 'nct6798';
  parent = '/sys/devices/platform/nct6775.656';
  cache = 1.5;
  noise = 0.01;
  files = {};
  random = seeded(0);
  shown = {};
  shownAt = -Infinity;
  age = 0;

  constructor(headers, settings = {}) {
    super();
    Object.assign(this, { headers, celsius: 40 }, settings);
  }

  attributes() {
    const files = { temp1_input: { read: () => this.reading } };
    for (let number = 1; number <= 4; number++) files[`fan${number}_input`] = { read: () => this.speedOf(number) };
    this.headers.forEach((each, index) => {
      const setDuty = (text) => (each.mode > 1 ? refuse('EBUSY') : (each.duty = integer(text, 0, 255)));
      files[`pwm${index + 1}`] = { read: () => each.duty, write: setDuty };
      files[`pwm${index + 1}_enable`] = { read: () => each.mode, write: (text) => (each.mode = integer(text, 0, 5)) };
    });
    return { ...files, ...this.files };
  }

  speedOf(number) {
    if (performance.now() >= this.shownAt + this.cache * 1000) {
      const noisy = (rotor) => Math.round(rotor.measured * (1 + this.noise * (2 * this.random() - 1)));
      const rotors = this.headers.flatMap((each) => Object.entries(each.rotors));
      this.shown = Object.fromEntries(rotors.map(([tachometer, rotor]) => [tachometer, noisy(rotor)]));
      this.shownAt = performance.now();
    }
    return this.shown[number] ?? 0;
  }

  tick(seconds) {
    this.age += seconds;
    for (const each of this.headers) {
      if (each.mode > 1) each.duty = Math.round(each.firmware(this.age));
      each.lowest = Math.min(each.lowest, each.duty);
      for (const rotor of Object.values(each.rotors)) rotor.turn(each.duty, seconds);
    }
  }
}

/** A fan with other fans beside it that their firmware moves, all drawn from the seed. */
export function randomChip(seed, { neverStops = false, isEmpty = false } = {}) {
  const random = seeded(seed);
  const within = (low, high) => low + (high - low) * random();
  const keep = neverStops ? 0 : Math.round(within(15, 90));
  const rotor = new Rotor({
    keep,
    start: neverStops ? 0 : keep + Math.round(within(0, 60)),
    top: Math.round(within(900, 3500)),
    base: within(0.15, 0.35),
    spinUp: within(0.4, 2),
    coasting: within(2, 10),
    delay: within(0, 1),
    floor: within(0, 130),
  });
  const [tachometer, ...others] = [1, 2, 3, 4].map((number) => ((number + seed) % 4) + 1);
  const neighbours = others.slice(1).map((number) => {
    const [swing, period, phase] = [within(0, 50), within(8, 60), within(0, 7)];
    const firmware = (t) => 150 + swing * Math.sin(phase + (2 * Math.PI * t) / period);
    return header({ [number]: new Rotor() }, { duty: Math.round(firmware(0)), firmware });
  });
  const own = header(isEmpty ? {} : { [tachometer]: rotor }, { duty: Math.round(within(100, 180)) });
  const chip = new InertChip([own, ...neighbours], { cache: within(1, 2), noise: within(0, 0.02), random });
  return { chip, rotor, tach: `fan${tachometer}` };
}

export const fanResource = (name, number, attributes = '') =>
  `<resource name="${name}" type="pwm" chip="nct6798" channel="pwm${number}" ${attributes}/>`;

const CURVE = '<point at="38000" level="0"/><point at="75000" level="1"/>';

/** A config whose curve starts below the chip's idle temperature of 40 °C. */
export function fanConfig({
  fans = fanResource('fan', 1),
  sensor = '<resource name="cpu" type="hwmon" chip="nct6798" channel="temp1"/>',
  idle = 80,
  more = '',
} = {}) {
  const [, name] = /name="([^"]*)"/.exec(fans);
  const level = (number, duty) =>
    `<mitigation level="${number}"><value resource="${name}">${duty}</value></mitigation>`;
  return `<thermanager><resources>${sensor}${fans}</resources>
    <control name="cooling">${level(0, idle)}${level(1, 255)}</control>
    <governor type="curve" sensor="cpu">${CURVE}<actor control="cooling"/></governor>${more}</thermanager>`;
}

/** Starts a calibration on modelled devices, in virtual time. */
export function startCalibration(devices, xml = fanConfig(), options = {}) {
  const machine = Array.isArray(devices) ? new Machine(devices) : devices;
  const sysfs = new ModelSysfs(machine);
  const logs = [];
  const host = { sysfs, state: machine.state, log: (_, text) => logs.push(text), report: () => undefined };
  const calibration = new Calibration(host, configOf(xml), options);
  const began = machine.now;
  let result;
  const end = (outcome) => (result = { ...outcome, seconds: machine.now - began });
  calibration.run().then(end, (refusal) => end({ refusal }));
  const until = async (isDone) => {
    while (!result && !isDone()) await pass(0.25);
  };
  const finished = () => until(() => machine.now > began + 900).then(() => ({ ...result, fan: result.fans?.[0] }));
  return { machine, sysfs, logs, calibration, until, finished };
}

export const calibrate = (...settings) => startCalibration(...settings).finished();
