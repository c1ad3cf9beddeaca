import { CoolingDevice } from './cooling-device.js';

/** ACPI's `Processor`: each state takes a fifth off the clock. */
export class AcpiProcessor extends CoolingDevice {
  type = 'Processor';
  role = 'throttle';
  maxState = 3;
  hardware = `/sys/devices/LNXSYSTM:00/LNXCPU:0${this.slot}`;

  leaveThrottled() {
    this.state = this.maxState;
  }
}
