/** The share of the time, from 0 to 1, that the device has work to do. It holds from each time until the next. */
export interface LoadProfile {
  name: string;
  /** In seconds, rising from 0. */
  times: ArrayLike<number>;
  loads: ArrayLike<number>;
  /** It starts again after this many seconds. */
  length: number;
  /** A recording is played once unless a duration says otherwise. */
  recorded?: boolean;
}

const BURST_SECONDS = 30;
const PAUSE_SECONDS = 20;
const SPIKE_SECONDS = 2;
const SPIKE_PERIOD = 30;
const BACKGROUND_LOAD = 0.05;

export const SUSTAINED: LoadProfile = { name: 'sustained', times: [0], loads: [1], length: Infinity };
export const BURSTS: LoadProfile = {
  name: 'bursts',
  times: [0, BURST_SECONDS],
  loads: [1, BACKGROUND_LOAD],
  length: BURST_SECONDS + PAUSE_SECONDS,
};
const SPIKES: LoadProfile = {
  name: 'spikes',
  times: [0, SPIKE_PERIOD - SPIKE_SECONDS],
  loads: [BACKGROUND_LOAD, 1],
  length: SPIKE_PERIOD,
};
const IDLE: LoadProfile = { name: 'idle', times: [0], loads: [BACKGROUND_LOAD], length: Infinity };

/** In seconds: full load, then a pause, and so on. Some pause is just long enough for any controller to let go. */
const UNEVEN_SPELLS = [90, 4, 25, 8, 40, 13, 15, 2, 60, 30, 45, 6, 10, 10, 70, 50, 35, 17];
const unevenTimes = UNEVEN_SPELLS.map((_, index) => UNEVEN_SPELLS.slice(0, index).reduce((sum, each) => sum + each, 0));
export const UNEVEN: LoadProfile = {
  name: 'uneven',
  times: unevenTimes,
  loads: UNEVEN_SPELLS.map((_, index) => (index % 2 === 0 ? 1 : BACKGROUND_LOAD)),
  length: unevenTimes.at(-1)! + UNEVEN_SPELLS.at(-1)!,
};

export const BUILT_IN_LOADS: ReadonlyMap<string, LoadProfile> = new Map(
  [SUSTAINED, BURSTS, SPIKES, IDLE, UNEVEN].map((profile) => [profile.name, profile]),
);

/** Walks through a profile, forwards only. */
export class LoadCursor {
  nextChange = 0;
  private index = -1;
  private cycleStart = 0;

  constructor(private readonly profile: LoadProfile) {}

  /** Moves to `nextChange`, and gives the load from then on. */
  advance(): number {
    const { times, loads, length } = this.profile;
    if (++this.index === times.length) {
      this.index = 0;
      this.cycleStart += length;
    }
    this.nextChange = this.cycleStart + (times[this.index + 1] ?? length);
    return loads[this.index]!;
  }
}
