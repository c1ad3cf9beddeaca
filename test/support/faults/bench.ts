import { expect } from 'vitest';
import { MODELS } from '../drivers/index.js';
import { pass } from '../virtual-daemon.js';
import { APPLY, POLL, START } from './bounds.js';
import { configFor } from './config-text.js';
import { Machine, TICK } from './machine.js';
import { startOn } from './processes.js';

/** In °C: below every threshold, and above them all. */
export const COLD = 35;
export const HOT = 95;
/** Seconds in which a healthy output follows a change of temperature, through a sensor that caches for one. */
export const FOLLOW = POLL + APPLY + 1 + TICK;

/**
 * The smallest machine that puts one model to work: a `sensor` whose thresholds drive an `output`.
 * Beside them a `witness` throttle follows a zone of its own, to show that trouble with the model stays with the model.
 */
export class Bench {
  constructor({ sensor = 'Battery', output = 'VendorTool' }) {
    this.sensor = new MODELS[sensor]();
    this.output = new MODELS[output]();
    this.witnessZone = new MODELS.ThermalZone();
    this.witnessZone.zone.type = 'witness-thermal';
    this.witness = new MODELS.Devfreq(5);
    for (const device of [this.witnessZone, this.witness])
      Object.defineProperty(device, 'name', { value: `Witness${device.name}` });
    this.loops = [loop(this.sensor, this.output), loop(this.witnessZone, this.witness)];
    this.machine = new Machine([this.sensor, this.output, this.witnessZone, this.witness]);
  }

  get xml() {
    return configFor({ loops: this.loops, outputs: [this.output, this.witness] });
  }

  /** Makes the witness's zone drive the output too, through a second control. */
  shareOutput() {
    this.loops[1].outputs.push(this.output);
  }

  /** A kernel governor stays cold unless it is asked for, so that whatever the output does is the daemon's doing. */
  setTemperature(celsius, { kernelToo = false } = {}) {
    this.sensor.celsius = celsius;
    if (kernelToo || !this.output.governor) this.output.celsius = celsius;
  }

  async start(celsius = this.sensor.celsius, xml = this.xml) {
    this.setTemperature(celsius);
    this.machine.tick(1);
    this.run = await startOn(this.machine, xml);
    await pass(START);
  }

  async warmTo(celsius, options = undefined) {
    this.setTemperature(celsius, options);
    await pass(FOLLOW);
  }

  /** The least cooling that the output gives in the next `seconds`. */
  async leastCoolingFor(seconds) {
    let least = this.output.cooling;
    this.machine.onTick = () => (least = Math.min(least, this.output.cooling));
    await pass(seconds);
    return least;
  }

  async expectWitnessToFollow() {
    for (const [celsius, cooling] of [
      [HOT, 1],
      [COLD, 0],
    ]) {
      this.witnessZone.celsius = celsius;
      await pass(POLL + APPLY);
      expect(this.witness.cooling, 'the cooling of another, healthy output').toBe(cooling);
    }
  }
}

function loop(sensor, output) {
  const plain = { readThrough: 'nothing', writeThrough: 'nothing' };
  return { ...plain, sensors: [sensor], outputs: [output], voter: 'thresholds', onLoss: 'protect', topLevel: 3 };
}
