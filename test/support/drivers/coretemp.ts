import { refuse } from './device.js';
import { HwmonChip } from './hwmon-chip.js';

/** It asks the processor at most once a second. */
export class Coretemp extends HwmonChip {
  chip = 'coretemp';
  parent = `/sys/devices/platform/coretemp.${this.slot}`;
  cacheSeconds = 1;
  isValid = true;
  cached = undefined;
  cacheAge = Infinity;

  attributes() {
    const temp1_input = { read: () => this.falseReading ?? this.sample() };
    return {
      temp1_label: 'Package id 0',
      temp1_input,
      temp1_max: { read: () => 80000 },
      temp1_crit: { read: () => 100000 },
    };
  }

  sample() {
    if (this.cacheAge < this.cacheSeconds) return this.cached;
    if (!this.isValid) refuse('ENODATA');
    this.cacheAge = 0;
    return (this.cached = this.reading);
  }

  tick(seconds) {
    this.cacheAge += seconds;
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes, 'label="Package id 0"');
  }

  reset() {
    this.cacheAge = Infinity;
  }
}
