import { between, Device, integer } from './device.js';

const TABLE = [200, 300, 400, 600, 800].map((megahertz) => megahertz * 1e6);

/** A GPU's devfreq, in Hz. Writing 0 removes the cap, and reading gives the lowest of everyone's limits. */
export class Devfreq extends Device {
  role = 'throttle';
  id = `ff${9 + this.slot}a0000.gpu`;
  request = Infinity;
  kernelLimit = Infinity;

  get cooling() {
    return (TABLE.at(-1) - reachable(this.request)) / (TABLE.at(-1) - TABLE[0]);
  }

  get clock() {
    return reachable(Math.min(this.request, this.kernelLimit));
  }

  directories() {
    const parent = `/sys/devices/platform/${this.id}`;
    const path = `${parent}/devfreq/${this.id}`;
    const files = {
      name: this.id,
      device: { link: parent },
      available_frequencies: { read: () => TABLE.join(' ') },
      cur_freq: { read: () => this.clock },
      min_freq: { read: () => TABLE[0] },
      max_freq: { read: () => this.clock, write: (text) => (this.request = integer(text) || Infinity) },
    };
    return [
      { path, files },
      { path: '/sys/class/devfreq', files: { [this.id]: { link: path } } },
    ];
  }

  declareOutput(name) {
    return `<resource name="${name}" type="devfreq">/sys/class/devfreq/${this.id}</resource>`;
  }

  valueFor(share) {
    return TABLE[between(TABLE.length - 1, 0, share)];
  }

  interfere() {
    this.request = Infinity;
  }

  leaveThrottled() {
    this.request = TABLE[0];
  }

  limitForAWhile(on) {
    this.kernelLimit = on ? TABLE[1] : Infinity;
  }

  reset() {
    this.request = Infinity;
  }
}

const reachable = (frequency) => TABLE.findLast((step) => step <= frequency) ?? TABLE[0];
