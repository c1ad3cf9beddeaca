import { CoolingDevice } from './cooling-device.js';

/** ACPI's `Fan`: a cooling device whose state 0 is a standing fan, so releasing it is not safe. */
export class AcpiFan extends CoolingDevice {
  type = 'Fan';
  role = 'fan';
  maxState = 5;
  hardware = `/sys/devices/platform/PNP0C0B:0${this.slot}`;
}
