import type { PlantModel } from './model.js';

/** What a run did to the plant. Temperatures are true ones, without a sensor's noise. */
export interface Measures {
  /** In °C. */
  peak: number;
  /** In seconds. 0 without a limit. */
  timeOverLimit: number;
  /** How far over the limit it was, in °C, averaged over the whole run. */
  meanExcess: number;
  /** The work delivered, in percent of what the same load gets from a device that is never slowed. */
  work: number;
  /** The same as useful cycles a second, over all sources. `null` if neither plant nor config has frequencies. */
  meanMhz: number | null;
  /** The mean speed of the fans in percent, or `null` without any. */
  meanFan: number | null;
}

/** Short enough to find a peak between two polls. */
const LONGEST_TICK = 0.25;

/** Advances a model, and keeps the score. */
export class Meter {
  private seconds = 0;
  private peak: number;
  private timeOverLimit = 0;
  private excess = 0;
  private cycles = 0;
  private possibleCycles = 0;
  private fanSeconds = 0;

  constructor(
    private readonly model: PlantModel,
    private readonly sensor: number,
    private readonly limit = Infinity,
  ) {
    this.peak = model.temperature(sensor);
  }

  /** The load and the limits must stay as they are for these seconds. */
  advance(seconds: number): void {
    const { model, sensor, limit } = this;
    const ticks = Math.ceil(seconds / LONGEST_TICK);
    const tick = seconds / ticks;
    for (let done = 0; done < ticks; done++) {
      const before = model.temperature(sensor);
      model.network.advance(tick);
      const after = model.temperature(sensor);
      const high = Math.max(before, after);
      this.peak = Math.max(this.peak, high);
      if (high <= limit) continue;
      const low = Math.min(before, after);
      const timeOver = low >= limit ? tick : (tick * (high - limit)) / (high - low);
      this.timeOverLimit += timeOver;
      this.excess += timeOver * ((high + Math.max(low, limit)) / 2 - limit);
    }

    this.seconds += seconds;
    for (const { workRate, load, top } of model.sources) {
      this.cycles += workRate * seconds;
      this.possibleCycles += load * top.mhz * seconds;
    }
    for (const duty of model.fanDuties) this.fanSeconds += duty * seconds;
  }

  get measures(): Measures {
    const { model, seconds, cycles, possibleCycles, peak, timeOverLimit } = this;
    const fans = model.fanDuties.length;
    return {
      peak,
      timeOverLimit,
      meanExcess: this.excess / seconds,
      work: possibleCycles > 0 ? (100 * cycles) / possibleCycles : 100,
      meanMhz: model.sources.every(({ hasFrequency }) => hasFrequency) ? cycles / seconds : null,
      meanFan: fans > 0 ? (100 * this.fanSeconds) / seconds / fans : null,
    };
  }
}
