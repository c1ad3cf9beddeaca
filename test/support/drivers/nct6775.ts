import { clamp, integer, refuse } from './device.js';
import { FanChip, firmwareDuty } from './hwmon-chip.js';

const [FULL, MANUAL, SMART_FAN_3, SMART_FAN_4] = [0, 1, 4, 5];
const CACHE_SECONDS = 1.5;

/** The nct6775 family. The chip has no mode 0: the driver calls manual at 255 so, once its cache has expired. */
export class Nct6775 extends FanChip {
  chip = 'nct6798';
  parent = `/sys/devices/platform/nct6775.${656 + this.slot * 16}`;
  curveAscends = true;
  headers = Array.from({ length: 6 }, () => ({ mode: SMART_FAN_4, duty: firmwareDuty(this.celsius), cacheAge: 0 }));
  /** The headers that the config drives. */
  driven = this.headers.slice(0, 1);

  get firmwareInCharge() {
    return this.driven.every(({ mode }) => mode > MANUAL);
  }

  get isSafeAlone() {
    return this.driven.every(({ mode, duty }) => mode > MANUAL || duty === 255);
  }

  get speed() {
    return Math.min(...this.driven.map(({ duty }) => duty));
  }

  attributes() {
    const files = { temp1_input: { read: () => this.reading }, temp1_label: 'SYSTIN' };
    this.headers.forEach((header, index) => {
      files[`fan${index + 1}_input`] = { read: () => header.duty * 8 };
      files[`pwm${index + 1}`] = { read: () => header.duty, write: (text) => this.setDuty(header, text) };
      files[`pwm${index + 1}_enable`] = { read: () => header.mode, write: (text) => this.setMode(header, text) };
    });
    return files;
  }

  setDuty(header, text) {
    if (header.mode > MANUAL) refuse('EBUSY');
    header.duty = clamp(integer(text), 0, 255);
  }

  setMode(header, text) {
    const mode = integer(text, 0, 5);
    if (mode === SMART_FAN_3 || (mode === SMART_FAN_4 && !this.curveAscends)) refuse('EINVAL');
    Object.assign(header, { mode, cacheAge: 0 }, mode === FULL && { duty: 255 });
  }

  tick(seconds) {
    for (const header of this.headers) {
      header.cacheAge += seconds;
      if (header.mode > MANUAL) header.duty = firmwareDuty(this.celsius);
      else if (header.cacheAge >= CACHE_SECONDS) header.mode = header.duty === 255 ? FULL : MANUAL;
    }
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes, 'label="SYSTIN"');
  }

  interfere() {
    this.driven.at(-1).mode = SMART_FAN_4;
  }

  reset() {
    for (const header of this.headers) header.mode = SMART_FAN_4;
  }
}

/** A desktop's six case fans, driven as one union. The slowest of them counts. */
export class Nct6775WithSixFans extends Nct6775 {
  driven = this.headers;

  declareOutput(name) {
    const channels = this.headers.map((_, index) => `pwm${index + 1}`);
    const fans = channels.map(
      (pwm) => `<resource name="${name}-${pwm}" type="pwm" chip="${this.chip}" channel="${pwm}"/>`,
    );
    const members = channels.map((pwm) => `<resource name="${name}-${pwm}"/>`);
    return `${fans.join('\n')}\n<resource name="${name}" type="union">${members.join('')}</resource>`;
  }
}

/** Its first header is wired the other way round, which the firmware knows. Mode 0 stops that fan. */
export class InvertedNct6775 extends Nct6775 {
  settings = 'inverted="true"';

  get isSafeAlone() {
    return this.firmwareInCharge || this.speed === 255;
  }

  get speed() {
    return 255 - this.driven[0].duty;
  }

  attributes() {
    return { ...super.attributes(), fan1_input: { read: () => this.speed * 8 } };
  }

  tick(seconds) {
    super.tick(seconds);
    if (this.firmwareInCharge) this.driven[0].duty = 255 - firmwareDuty(this.celsius);
  }
}
