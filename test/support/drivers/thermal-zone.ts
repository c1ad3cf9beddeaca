import { Device, integer, refuse } from './device.js';

const POLICIES = ['step_wise', 'user_space'];
const INVALID = -274000;

/** The thermal core's part of a device. `trips` are `{ type, celsius, hysteresis }`. */
export class Zone {
  mode = 'enabled';
  policy = 'step_wise';
  emulated = 0;

  constructor(device, type, trips) {
    Object.assign(this, { device, type, trips });
  }

  get temperature() {
    return this.emulated || this.device.celsius * 1000;
  }

  get hasPoweredOff() {
    const critical = this.trips.find(({ type }) => type === 'critical');
    return this.mode === 'enabled' && this.temperature >= critical.celsius * 1000;
  }

  /** The zone's lock is held while its sensor is read, so a hung `temp` hangs whatever else takes the lock. */
  directory(otherFiles = {}) {
    const lock = 'zone';
    const oneOf = (choices, text) => (choices.includes(text.trim()) ? text.trim() : refuse('EINVAL'));
    const files = {
      type: this.type,
      temp: { lock, read: () => this.readTemperature() },
      mode: { lock, read: () => this.mode, write: (text) => (this.mode = oneOf(['enabled', 'disabled'], text)) },
      policy: {
        lock,
        fromMemory: true,
        read: () => this.policy,
        write: (text) => (this.policy = oneOf(POLICIES, text)),
      },
      available_policies: POLICIES.join(' '),
      emul_temp: { lock, write: (text) => (this.emulated = integer(text, -Infinity)) },
      ...otherFiles,
    };
    this.trips.forEach(({ type, celsius, hysteresis = 0 }, index) => {
      files[`trip_point_${index}_type`] = type;
      files[`trip_point_${index}_temp`] = { lock, read: () => celsius * 1000 };
      files[`trip_point_${index}_hyst`] = { lock, read: () => hysteresis * 1000 };
    });
    return { numbered: 'thermal_zone', files };
  }

  readTemperature() {
    const reading = this.emulated || this.device.reading;
    return reading <= INVALID ? refuse('ENODATA') : reading;
  }

  resource(name, attributes) {
    return `<resource name="${name}" type="tz" zone="${this.type}" ${attributes}/>`;
  }
}

export const CRITICAL_TRIP = { type: 'critical', celsius: 130 };

/** A zone that no cooling device is bound to. */
export class ThermalZone extends Device {
  zone = new Zone(this, 'soc-thermal', [CRITICAL_TRIP]);

  get sentinels() {
    return [INVALID, ...super.sentinels];
  }

  directories() {
    return [this.zone.directory()];
  }

  declareSensor(name, attributes) {
    return this.zone.resource(name, attributes);
  }
}

/** A zone that its owner has switched off, and that a classic config names by its number. */
export class DisabledThermalZone extends ThermalZone {
  zone = Object.assign(new Zone(this, 'skin-thermal', [CRITICAL_TRIP]), { mode: 'disabled' });

  declareSensor(name, attributes) {
    return `<resource name="${name}" type="tz" ${attributes}>${this.paths.thermal_zone}</resource>`;
  }
}
