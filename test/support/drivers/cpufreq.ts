import { between, clamp, Device, integer, refuse } from './device.js';

const CPUS = '/sys/devices/system/cpu';
const NO_REQUEST = 2147483647;

/** A cpufreq policy with a table. `scaling_max_freq` takes a request, and shows the lowest of everyone's limits. */
export class CpufreqTable extends Device {
  role = 'throttle';
  lastWriteStands = true;
  driver = 'cpufreq-dt';
  cpu = this.slot;
  table = [600000, 816000, 1008000, 1200000, 1416000, 1608000, 1800000];
  slowest = 600000;
  fastest = 1800000;
  request = NO_REQUEST;
  kernelLimit = Infinity;
  isOnline = true;

  get path() {
    return `${CPUS}/cpufreq/policy${this.cpu}`;
  }

  /** How far the request alone holds the clock down: that is what stays when every passing limit has gone. */
  get cooling() {
    return (this.fastest - this.reachable(this.request)) / (this.fastest - this.slowest);
  }

  get ceiling() {
    return this.fastest;
  }

  get clock() {
    return this.reachable(Math.min(this.request, this.kernelLimit, this.ceiling));
  }

  reachable(frequency) {
    return this.table?.findLast((step) => step <= frequency) ?? clamp(frequency, this.slowest, this.fastest);
  }

  directories() {
    const online = (call) => (text) => (this.isOnline ? call(text) : refuse('EBUSY'));
    const shown = (value) => ({ read: online(value) });
    const files = {
      scaling_driver: this.driver,
      related_cpus: this.cpu,
      cpuinfo_min_freq: shown(() => this.slowest),
      cpuinfo_max_freq: shown(() => this.ceiling),
      scaling_cur_freq: shown(() => this.clock),
      scaling_max_freq: { ...shown(() => this.clock), write: online((text) => (this.request = integer(text))) },
      ...(this.table && { scaling_available_frequencies: shown(() => `${this.table.join(' ')} `) }),
    };
    return [
      { path: this.path, files },
      { path: `${CPUS}/cpu${this.cpu}`, files: { cpufreq: { link: this.path } } },
    ];
  }

  declareOutput(name) {
    return `<resource name="${name}" type="cpufreq">${CPUS}/cpu${this.cpu}/cpufreq</resource>`;
  }

  valueFor(share) {
    return between(this.fastest, this.slowest, share);
  }

  interfere() {
    this.request = this.fastest;
  }

  leaveThrottled() {
    this.request = this.slowest;
  }

  limitForAWhile(on) {
    this.kernelLimit = on ? 1008000 : Infinity;
  }

  reset() {
    this.request = NO_REQUEST;
  }
}
