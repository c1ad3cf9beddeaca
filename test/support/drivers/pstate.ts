import { CpufreqTable } from './cpufreq.js';
import { integer } from './device.js';

/** No table, and a `cpuinfo_max_freq` that falls while turbo is off. A request outlasts the return of turbo. */
export class IntelPstate extends CpufreqTable {
  driver = 'intel_pstate';
  cpu = 8 + this.slot;
  table = undefined;
  slowest = 400000;
  base = 1700000;
  fastest = 4700000;
  turbo = true;

  get ceiling() {
    return this.turbo ? this.fastest : this.base;
  }

  directories() {
    return this.slot === 0 ? [...super.directories(), this.turboSwitch()] : super.directories();
  }

  turboSwitch() {
    const no_turbo = { read: () => Number(!this.turbo), write: (text) => (this.turbo = !integer(text)) };
    return { path: '/sys/devices/system/cpu/intel_pstate', files: { no_turbo } };
  }

  limitForAWhile(on) {
    this.turbo = !on;
  }
}

export class AmdPstate extends IntelPstate {
  driver = 'amd-pstate-epp';
  cpu = 16 + this.slot;
  base = 3800000;
  fastest = 5100000;

  turboSwitch() {
    const boost = { read: () => Number(this.turbo), write: (text) => (this.turbo = integer(text, 0, 1) === 1) };
    return { path: '/sys/devices/system/cpu/cpufreq', files: { boost } };
  }
}
