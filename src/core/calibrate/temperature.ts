import type { Limit } from '../discovery/temperature.js';
import { now } from '../system/time.js';

/** In °C. A limit is too near to begin within `atStart`, and to go on within `later`. */
const NEAR_LIMIT = { atStart: 3, later: 2 };
/** In °C: a rise `by` this much is one towards a limit, or a step, that is `within` this distance. */
const TOWARDS_LIMIT = { by: 3, within: 10 };
const TOWARDS_STEP = { by: 5, within: 5 };
/** In °C: a rise of this much is too much, whatever lies ahead. */
const LARGEST_RISE = 15;
/** In seconds. An idle processor jumps that far for a moment, so far from any limit a rise has to last this long. */
const LONGEST_SPIKE = 1.5;
/** In seconds: a temperature that has stayed lower for this long has cooled down, and did not merely dip. */
const COOLING_TIME = 10;

/** A temperature that is watched while fans are slowed. */
export class Temperature {
  /** What a rise counts from: its first reading, or what it has cooled down to since. */
  private base = NaN;
  /** The readings that have stood during the last `COOLING_TIME`. */
  private readonly recent: { t: number; celsius: number }[] = [];
  private raisedSince = Infinity;

  /** At a limit the machine is hot. At a step a fan merely speeds up, which may well happen at idle. */
  constructor(
    readonly name: string,
    private readonly limits: Limit[],
    private readonly steps: Limit[],
  ) {}

  /** Takes a reading. Returns why the calibration cannot go on, if so. */
  objectionTo(celsius: number): string | undefined {
    const isFirst = Number.isNaN(this.base);
    this.base = Math.min(isFirst ? celsius : this.base, this.recentPeak(celsius));
    const rise = celsius - this.base;
    const nearest = (points: Limit[], distance: number) =>
      points.filter((point) => point.celsius <= celsius + distance).sort((a, b) => a.celsius - b.celsius)[0];
    const stepsAhead = this.steps.filter((step) => step.celsius > this.base);

    const limit =
      nearest(this.limits, isFirst ? NEAR_LIMIT.atStart : NEAR_LIMIT.later) ??
      (rise >= TOWARDS_LIMIT.by ? nearest(this.limits, TOWARDS_LIMIT.within) : undefined);
    const step = rise >= TOWARDS_STEP.by ? nearest(stepsAhead, TOWARDS_STEP.within) : undefined;
    this.raisedSince = step || rise >= LARGEST_RISE ? Math.min(this.raisedSince, now()) : Infinity;
    if (!limit && now() < this.raisedSince + LONGEST_SPIKE) return undefined;

    const point = limit ?? step;
    const course = isFirst ? 'is already at' : `has risen from ${degrees(this.base)} to`;
    const ahead = point ? `, and its ${point.type} is at ${degrees(point.celsius)}` : '';
    return `${this.name} ${course} ${degrees(celsius)}${ahead}`;
  }

  private recentPeak(celsius: number): number {
    const { recent } = this;
    recent.push({ t: now(), celsius });
    while (recent.length > 1 && recent[1]!.t <= now() - COOLING_TIME) recent.shift();
    return Math.max(...recent.map((each) => each.celsius));
  }
}

function degrees(celsius: number): string {
  return `${Number(celsius.toFixed(1))} °C`;
}
