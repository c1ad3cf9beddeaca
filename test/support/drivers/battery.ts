import { Device } from './device.js';

/** A battery's temperature, in tenths of a degree. A config can only name it as a plain file. */
export class Battery extends Device {
  perDegree = 10;

  directories() {
    const path = '/sys/devices/platform/battery/power_supply/BAT0';
    return [
      { path, files: { type: 'Battery', temp: { read: () => this.reading } } },
      { path: '/sys/class/power_supply', files: { BAT0: { link: path } } },
    ];
  }

  declareSensor(name, attributes) {
    return `<resource name="${name}" type="sysfs-ro" ${attributes}>/sys/class/power_supply/BAT0/temp</resource>`;
  }
}
