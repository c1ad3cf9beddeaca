import { FIRMWARE_PERIOD, type PlantModel } from './model.js';

/** What a run did to the plant. Temperatures are true ones, without a sensor's lag or noise. */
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
  /** The peak at each of the plant's sensors, by name. */
  peaks: Record<string, number>;
  /** For each of the plant's fans: its speed in percent, and the seconds that it stood because its duty was too low. */
  fans: Record<string, { mean: number; max: number; timeStanding: number }>;
}

/** Short enough to find a peak between two polls. */
const LONGEST_TICK = 0.25;

/** Advances a model, and keeps the score. */
export class Meter {
  private seconds = 0;
  private readonly peaks: number[];
  private timeOverLimit = 0;
  private excess = 0;
  private cycles = 0;
  private possibleCycles = 0;
  private fanSeconds = 0;
  private readonly fans: { seconds: number; max: number; timeStanding: number }[];

  constructor(
    private readonly model: PlantModel,
    private readonly sensor: number,
    private readonly limit = Infinity,
  ) {
    this.peaks = model.plant.sensors.map((_, index) => model.temperature(index));
    this.fans = model.fans.map(() => ({ seconds: 0, max: 0, timeStanding: 0 }));
  }

  /** The load and what the config asks must stay as they are for these seconds. */
  advance(seconds: number): void {
    if (!this.model.hasFirmware) return this.advanceSteadily(seconds);
    const turns = Math.ceil(seconds / FIRMWARE_PERIOD);
    for (let done = 0; done < turns; done++) {
      this.model.runFirmware(seconds / turns);
      this.advanceSteadily(seconds / turns);
    }
  }

  private advanceSteadily(seconds: number): void {
    const { model, sensor, limit, peaks } = this;
    const ticks = Math.ceil(seconds / LONGEST_TICK);
    const tick = seconds / ticks;
    for (let done = 0; done < ticks; done++) {
      const before = model.temperature(sensor);
      model.network.advance(tick);
      const after = model.temperature(sensor);
      const high = Math.max(before, after);
      for (let index = 0; index < peaks.length; index++)
        peaks[index] = Math.max(peaks[index]!, model.temperature(index));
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
    for (let index = 0; index < this.fans.length; index++) {
      const { speed, isUnderdriven } = model.fans[index]!;
      const fan = this.fans[index]!;
      this.fanSeconds += speed * seconds;
      fan.seconds += speed * seconds;
      if (isUnderdriven) fan.timeStanding += seconds;
      fan.max = Math.max(fan.max, speed);
    }
  }

  get measures(): Measures {
    const { model, seconds, cycles, possibleCycles, peaks, timeOverLimit } = this;
    const fans = model.fans.length;
    return {
      peak: peaks[this.sensor]!,
      timeOverLimit,
      meanExcess: this.excess / seconds,
      work: possibleCycles > 0 ? (100 * cycles) / possibleCycles : 100,
      meanMhz: model.sources.every(({ hasFrequency }) => hasFrequency) ? cycles / seconds : null,
      meanFan: fans > 0 ? (100 * this.fanSeconds) / seconds / fans : null,
      peaks: Object.fromEntries(model.plant.sensors.map(({ name }, index) => [name, peaks[index]!])),
      fans: Object.fromEntries(
        this.fans.map((fan, index) => [
          model.fans[index]!.fan.name,
          { mean: (100 * fan.seconds) / seconds, max: 100 * fan.max, timeStanding: fan.timeStanding },
        ]),
      ),
    };
  }
}
