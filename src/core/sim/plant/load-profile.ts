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

export const BUILT_IN_LOADS: ReadonlyMap<string, LoadProfile> = new Map(
  [SUSTAINED, BURSTS, SPIKES, IDLE].map((profile) => [profile.name, profile]),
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
