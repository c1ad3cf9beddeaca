import type { Condition } from '../config/types.js';
import type { Cause } from './events.js';
import type { Sensor } from './sensor.js';

/** A voter's `when`. Only a good reading of another value switches it off, so that no fault takes cooling away. */
export class Switch {
  constructor(
    private readonly condition: Condition,
    private readonly sensor: Sensor,
  ) {}

  get isOn(): boolean {
    const { value } = this.sensor;
    return Number.isNaN(value) || value === this.condition.is;
  }

  /** Its reading is on its way, and may yet switch the voter off. */
  get isUndecided(): boolean {
    return this.sensor.isAwaited;
  }

  /** Why it is off. */
  cause(): Cause {
    return { sensor: this.condition.resource, reading: this.sensor.value, reason: 'switched-off' };
  }
}
