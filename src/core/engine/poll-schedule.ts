import { tellsOnlyOfStalls } from '../config/resources.js';
import { PER_DEGREE, sensorUnits } from '../config/units.js';
import type { Engine } from './engine.js';
import { Halt } from './halt.js';
import type { Voter } from './voter.js';

export const SLOWEST_POLL = 2;
export const FASTEST_POLL = 0.05;
/** How soon a sensor that has just failed is tried again, while its grace runs. */
const RETRY_POLL = 0.5;

/** The speeds, in °C/s, that even a steady temperature is assumed able to take up. Heating is the urgent one. */
const ASSUMED_RISE = 4;
const ASSUMED_FALL = 2;
/** The next read comes this many times sooner than the present slope would reach the edge. */
const SLOPE_MARGIN = 2;
/** Slopes are measured over at least this many seconds, so that noise between quick reads is not taken for speed. */
const SLOPE_WINDOW = 0.4;
/** Many sensors move in whole degrees, so one that has just risen may be up to this much hotter than it says. */
const COARSEST_STEP = 1;

interface Track {
  voter: Voter;
  perDegree: number;
  reading: number;
  time: number;
  /** In °C/s. */
  slope: number;
  /** Its latest rise in °C, and when that was seen. */
  rise: number;
  roseAt: number;
}

/** Decides when to read next: slowly when every sensor is far from an edge, quickly when one is near or moving. */
export class PollSchedule {
  private readonly tracks: Track[];

  /** `fixedPeriod`, in seconds, turns the adaptation off. */
  constructor(
    private readonly engine: Engine,
    private readonly fixedPeriod?: number,
  ) {
    const units = sensorUnits(engine.config);
    this.tracks = engine.voters
      // A stall is known without a poll, however near its trigger is.
      .filter(({ sensor, watcher }) => sensor && !tellsOnlyOfStalls(engine.config, watcher.sensor))
      .map((voter) => ({
        voter,
        perDegree: PER_DEGREE[units.get(voter.watcher.sensor)?.unit ?? 'C'],
        reading: NaN,
        time: NaN,
        slope: 0,
        rise: 0,
        roseAt: -Infinity,
      }));
  }

  /** Call after each step at `t`. Gives the time of the next, which is never past the engine's deadline. */
  next(t: number): number {
    let delay = this.fixedPeriod ?? SLOWEST_POLL;
    if (this.fixedPeriod === undefined) for (const track of this.tracks) delay = Math.min(delay, delayFor(track, t));
    // A dip that would cancel a halt must not pass between two polls.
    if (this.fixedPeriod === undefined && this.engine.halts.some(isCountingDown)) delay = FASTEST_POLL;
    return Math.min(t + delay, this.engine.deadline);
  }
}

const isCountingDown = ({ deadline }: Halt) => deadline !== Infinity;

function delayFor(track: Track, t: number): number {
  const { voter, perDegree } = track;
  if (!voter.isOn) return SLOWEST_POLL;
  const reading = voter.sensor!.value;
  if (Number.isNaN(reading)) return voter.graceEnds === Infinity ? SLOWEST_POLL : RETRY_POLL;

  if (!(t - track.time < SLOPE_WINDOW)) {
    track.slope = (reading - track.reading) / perDegree / (t - track.time) || 0;
    if (track.slope > 0) {
      track.rise = (reading - track.reading) / perDegree;
      track.roseAt = t;
    }
    track.reading = reading;
    track.time = t;
  }
  const { nextRise, nextFall } = voter.policy;
  const unseen = t - track.roseAt < SLOWEST_POLL ? Math.min(COARSEST_STEP, track.rise) : 0;
  const untilRise = ((nextRise - reading) / perDegree - unseen) / Math.max(ASSUMED_RISE, SLOPE_MARGIN * track.slope);
  const untilFall = (reading - nextFall) / perDegree / Math.max(ASSUMED_FALL, SLOPE_MARGIN * -track.slope);
  return Math.max(FASTEST_POLL, Math.min(untilRise, untilFall));
}
