import { Device } from './device.js';

/** A thermistor on an old Qualcomm power chip, in whole degrees. */
export class MsmAdc extends Device {
  perDegree = 1;
  path = '/sys/devices/platform/msm_ssbi.0/pm8921-core/pm8xxx-adc';

  directories() {
    return [{ path: this.path, files: { pba_therm: { read: () => `Result:${this.reading} Raw:7c3f` } } }];
  }

  declareSensor(name, attributes) {
    return `<resource name="${name}" type="msm-adc" unit="C" ${attributes}>${this.path}/pba_therm</resource>`;
  }
}
