import { between, Device, integer, refuse } from './device.js';

const [LOWEST, RATED] = [10e6, 45e6];
/** The register counts in eighths of a watt. */
const STEP = 125000;

/** A package's power limit, in µW. A limit does nothing unless it is enabled, and firmware can lock it. */
export class Rapl extends Device {
  role = 'throttle';
  getsBackWhatWasFound = true;
  id = `intel-rapl:${this.slot}`;
  limit = RATED;
  isEnabled = true;
  isLocked = false;

  get cooling() {
    return this.isEnabled ? Math.max(0, RATED - this.limit) / (RATED - LOWEST) : 0;
  }

  directories() {
    const path = `/sys/devices/virtual/powercap/intel-rapl/${this.id}`;
    const files = {
      name: `package-${this.slot}`,
      enabled: {
        read: () => Number(this.isEnabled && !this.isLocked),
        write: (text) => (this.isLocked ? refuse('ENOSYS') : (this.isEnabled = integer(text, 0, 1) === 1)),
      },
      constraint_0_name: 'long_term',
      constraint_0_max_power_uw: { read: () => RATED },
      constraint_0_power_limit_uw: {
        read: () => this.limit,
        write: (text) => (this.isLocked ? refuse('ENODATA') : (this.limit = Math.floor(integer(text) / STEP) * STEP)),
      },
    };
    return [
      { path, files },
      { path: '/sys/class/powercap', files: { [this.id]: { link: path } } },
    ];
  }

  declareOutput(name) {
    return `<resource name="${name}" type="powercap">/sys/class/powercap/${this.id}</resource>`;
  }

  valueFor(share) {
    return between(RATED, LOWEST, share);
  }

  interfere() {
    this.limit = RATED;
  }

  leaveThrottled() {
    this.limit = 28e6;
  }

  reset() {
    this.limit = RATED;
  }
}

/** Many boards leave the limit switched off. */
export class DisabledRapl extends Rapl {
  isEnabled = false;

  interfere() {
    this.isEnabled = false;
  }

  reset() {
    super.reset();
    this.isEnabled = false;
  }
}
