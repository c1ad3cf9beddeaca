import type { Unit } from '../../config/types.js';
import type { Sensor } from '../../engine/sensors.js';
import { tidy } from './observer.js';

/** Readings are in the sensor's own unit, and `null` when there were none. */
export interface SensorSummary {
  min: number | null;
  max: number | null;
  mean: number | null;
  unit: Unit | null;
  failedReads: number;
  /** For each trigger or target, the seconds during which the reading was at or above it. */
  timeAbove: Record<string, number>;
}

/** A replay's mean is that of its samples. The daemon polls faster near a threshold, so a closed loop's is over time. */
export type Weighting = 'samples' | 'time';

export class SensorStats {
  private min = Infinity;
  private max = -Infinity;
  private sum = 0;
  private weight = 0;
  private failedReads = 0;
  private lastTime = 0;
  /** How many set points the reading has reached, or -1 while it fails; since when; and the edges of that band. */
  private band = -1;
  private since = 0;
  private floor = Infinity;
  private ceiling = -Infinity;
  private readonly timeInBand: Float64Array;

  /** `setPoints` are in rising order. */
  constructor(
    readonly sensor: Sensor,
    readonly unit: Unit | undefined,
    readonly setPoints: readonly number[],
    private readonly weighting: Weighting,
  ) {
    this.timeInBand = new Float64Array(setPoints.length + 1);
  }

  sample(t: number): void {
    const { value } = this.sensor;
    if (!(value >= this.floor && value < this.ceiling)) this.changeBand(t, value);
    const weight = this.weighting === 'time' ? t - this.lastTime : 1;
    this.lastTime = t;
    if (Number.isNaN(value)) {
      this.failedReads++;
      return;
    }
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    this.sum += value * weight;
    this.weight += weight;
  }

  finish(end: number): SensorSummary {
    this.changeBand(end, NaN);
    const wasRead = this.min <= this.max;
    const timeFrom = (band: number) => tidy(this.timeInBand.subarray(band).reduce((sum, time) => sum + time, 0));
    return {
      min: wasRead ? this.min : null,
      max: wasRead ? this.max : null,
      mean: wasRead ? tidy(this.weight > 0 ? this.sum / this.weight : this.min) : null,
      unit: this.unit ?? null,
      failedReads: this.failedReads,
      timeAbove: Object.fromEntries(this.setPoints.map((point, index) => [point, timeFrom(index + 1)])),
    };
  }

  private changeBand(t: number, value: number): void {
    const { setPoints } = this;
    if (this.band >= 0) this.timeInBand[this.band]! += t - this.since;
    this.since = t;
    let band = 0;
    while (band < setPoints.length && value >= setPoints[band]!) band++;
    const isFailed = Number.isNaN(value);
    this.band = isFailed ? -1 : band;
    this.floor = isFailed ? Infinity : band > 0 ? setPoints[band - 1]! : -Infinity;
    this.ceiling = band < setPoints.length ? setPoints[band]! : Infinity;
  }
}
