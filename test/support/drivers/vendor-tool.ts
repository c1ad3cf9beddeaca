import { between, Device } from './device.js';

const [LOWEST, RATED] = [100, 250];

/** A card whose power limit, in watts, only its vendor's program can set. It forgets the limit in a sleep. */
export class VendorTool extends Device {
  role = 'throttle';
  program = 'set-gpu-power-limit';
  watts = RATED;

  get cooling() {
    return (RATED - this.watts) / (RATED - LOWEST);
  }

  directories() {
    return [];
  }

  run(value) {
    this.watts = Number(value);
  }

  declareOutput(name) {
    return `<resource name="${name}" type="exec" timeout="2s"><arg>${this.program}</arg></resource>`;
  }

  valueFor(share) {
    return between(RATED, LOWEST, share);
  }

  reset() {
    this.watts = RATED;
  }
}
