import { HwmonChip } from './hwmon-chip.js';

/** Reading the input or a limit sends a command to the drive, one at a time. */
export class Nvme extends HwmonChip {
  chip = 'nvme';
  parent = `/sys/devices/pci0000:00/0000:00:1d.0/0000:2${this.slot}:00.0/nvme/nvme${this.slot}`;
  serialises = true;
  commands = 0;

  attributes() {
    const command = (value) => ({
      read: () => {
        this.commands++;
        return value();
      },
    });
    return {
      temp1_label: 'Composite',
      temp1_input: command(() => this.reading),
      temp1_max: command(() => 81850),
      temp1_min: command(() => -273150),
    };
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes, 'label="Composite"');
  }
}
