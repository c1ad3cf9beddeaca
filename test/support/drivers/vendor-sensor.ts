import { Device } from './device.js';

/** A card whose temperature, in whole degrees, only its vendor's program can tell. */
export class VendorSensor extends Device {
  program = 'get-gpu-temperature';
  perDegree = 1;

  directories() {
    return [];
  }

  declareSensor(name, attributes) {
    return `<resource name="${name}" type="command" unit="C" ${attributes}><arg>${this.program}</arg></resource>`;
  }
}
