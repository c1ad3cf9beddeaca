import type { Unit } from '../../devices/kind.js';
import type { Sensor } from '../../engine/sensor.js';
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

export class SensorStats {
  private min = Infinity;
  private max = -Infinity;
  private sum = 0;
  private failedReads = 0;
  private failedWeight = 0;
  /** How many set points the reading has reached, or -1 while it fails, and since when. */
  private band = -1;
  private since = 0;
  private readonly timeInBand: Float64Array;
  /** A reading between these is in the same band and no new extreme, so it only adds to the sum. Most are. */
  private floor = Infinity;
  private ceiling = -Infinity;

  /** `setPoints` are in rising order. */
  constructor(
    readonly sensor: Sensor,
    readonly unit: Unit | undefined,
    readonly setPoints: readonly number[],
  ) {
    this.timeInBand = new Float64Array(setPoints.length + 1);
  }

  /** `weight` is how much the reading counts towards the mean. */
  sample(t: number, weight: number): void {
    const { value } = this.sensor;
    if (value >= this.floor && value < this.ceiling) this.sum += value * weight;
    else this.sampleUnusual(t, weight);
  }

  finish(end: number, totalWeight: number): SensorSummary {
    this.enterBand(end, -1);
    const wasRead = this.min <= this.max;
    const weight = totalWeight - this.failedWeight;
    const timeFrom = (band: number) => tidy(this.timeInBand.subarray(band).reduce((sum, time) => sum + time, 0));
    return {
      min: wasRead ? this.min : null,
      max: wasRead ? this.max : null,
      mean: wasRead ? tidy(weight > 0 ? this.sum / weight : this.min) : null,
      unit: this.unit ?? null,
      failedReads: this.failedReads,
      timeAbove: Object.fromEntries(this.setPoints.map((point, index) => [point, timeFrom(index + 1)])),
    };
  }

  private sampleUnusual(t: number, weight: number): void {
    const { setPoints } = this;
    const { value } = this.sensor;
    if (Number.isNaN(value)) {
      this.failedReads++;
      this.failedWeight += weight;
      this.floor = Infinity;
      return this.enterBand(t, -1);
    }
    let band = 0;
    while (band < setPoints.length && value >= setPoints[band]!) band++;
    this.enterBand(t, band);
    this.sum += value * weight;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    this.floor = band > 0 ? Math.max(this.min, setPoints[band - 1]!) : this.min;
    this.ceiling = band < setPoints.length ? Math.min(this.max, setPoints[band]!) : this.max;
  }

  private enterBand(t: number, band: number): void {
    if (this.band >= 0) this.timeInBand[this.band]! += t - this.since;
    this.band = band;
    this.since = t;
  }
}
