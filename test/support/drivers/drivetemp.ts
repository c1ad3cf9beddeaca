import { HwmonChip } from './hwmon-chip.js';

/** Each reading is a command to the disk, which keeps it spinning. Its limits are cached. */
export class Drivetemp extends HwmonChip {
  chip = 'drivetemp';
  parent = `/sys/devices/pci0000:00/0000:00:17.0/ata1/host0/target0:0:${this.slot}/0:0:${this.slot}:0`;
  spinDownSeconds = 600;
  secondsIdle = 0;

  get isSpinning() {
    return this.secondsIdle < this.spinDownSeconds;
  }

  attributes() {
    const read = () => {
      this.secondsIdle = 0;
      return this.reading;
    };
    return { temp1_input: { read }, temp1_crit: 70000 };
  }

  tick(seconds) {
    this.secondsIdle += seconds;
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes);
  }
}
