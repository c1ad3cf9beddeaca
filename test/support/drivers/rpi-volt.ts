import { HwmonChip } from './hwmon-chip.js';

const POLL_SECONDS = 2;

/** Its alarm says whether the voltage dipped between the driver's last two polls. It has no temperature. */
export class RpiVolt extends HwmonChip {
  chip = 'rpi_volt';
  parent = `/sys/devices/platform/soc/soc:firmware/raspberrypi-hwmon${this.slot || ''}`;
  hasDipped = false;
  alarm = 0;
  secondsSincePoll = 0;

  attributes() {
    return { in0_lcrit_alarm: { fromMemory: true, read: () => this.alarm } };
  }

  tick(seconds) {
    this.secondsSincePoll += seconds;
    if (this.secondsSincePoll < POLL_SECONDS) return;
    Object.assign(this, { alarm: Number(this.hasDipped), hasDipped: false, secondsSincePoll: 0 });
  }
}
