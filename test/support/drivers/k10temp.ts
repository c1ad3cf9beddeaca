import { HwmonChip } from './hwmon-chip.js';

/** An early Ryzen: no limit files, and a `Tctl` that is 20 °C above the real temperature, `Tdie`. */
export class K10temp extends HwmonChip {
  chip = 'k10temp';
  parent = `/sys/devices/pci0000:00/0000:00:${18 + this.slot}.3`;

  attributes() {
    return {
      temp1_label: 'Tctl',
      temp1_input: { read: () => (this.celsius + 20) * 1000 },
      temp2_label: 'Tdie',
      temp2_input: { read: () => this.reading },
    };
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes, 'label="Tdie"');
  }
}
