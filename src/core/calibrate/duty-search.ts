import { now } from '../system/time.js';
import { type Bench, POLL } from './bench.js';
import type { Inertia } from './identify.js';
import { FanProblem } from './result.js';

/** The duties are found to within this share of full duty, and the start duty gets as much again as its margin. */
const RESOLUTION = 1 / 64;
/** Most fans stop and start at low duties, so the search goes up from below in steps of this share. */
const STRIDE = 1 / 4;
/** A fan that is coasting to a stop loses more than this share of its speed in a fifth of its coasting time. */
const COASTING_LOSS = 0.12;
/** In seconds: no duty is judged sooner, however quick the fan has been. */
const SHORTEST_TRIAL = 0.8;
/** In seconds: what a fan gets beyond its usual time, where it has to do as it did before. */
const GRACE = 10;

/** The duty that is looked for is above `tooLow`, and no higher than `enough`. */
interface Bracket {
  tooLow: number;
  enough: number;
}

export interface Duties {
  startDuty: number;
  stopDuty: number;
  lowestDuty: number;
}

/**
 * Finds the duties at which a fan stops and starts, by halving. The two searches take turns, so that no coasting is
 * wasted: a turning fan is tried for stopping, and a standing one for starting. Of several fans, all have to turn.
 */
export class DutySearch {
  /** In seconds: the fan took at least this long to start at the lowest duty that started it. */
  startingTime = 0;
  private readonly fullDuty: number;
  private readonly resolution: number;
  private readonly turning: Bracket;
  private readonly starting: Bracket;

  /** The fan must be turning, and must be known to stop at duty 0 and to start at full duty. */
  constructor(
    private readonly bench: Bench,
    private readonly inertia: Inertia,
    private readonly onShareDone: (step: string, share: number) => void,
  ) {
    this.fullDuty = bench.fan.driver.fullDuty;
    this.resolution = Math.max(1, Math.round(this.fullDuty * RESOLUTION));
    this.turning = { tooLow: 0, enough: this.fullDuty };
    this.starting = { tooLow: 0, enough: this.fullDuty };
  }

  async run(): Promise<Duties> {
    const { turning, starting } = this;
    for (let turns = true; this.isOpen(turning) || this.isOpen(starting);) {
      if (turns) turns = this.isOpen(turning) ? await this.tryStopping() : await this.stop();
      else turns = this.isOpen(starting) ? await this.tryStarting() : await this.start();
    }
    return {
      startDuty: Math.min(this.fullDuty, Math.max(starting.enough, turning.enough) + this.resolution),
      stopDuty: turning.tooLow,
      lowestDuty: turning.enough,
    };
  }

  /** This and the next three return whether the fan turns afterwards. */
  private async tryStopping(): Promise<boolean> {
    const { bench, turning, starting } = this;
    const { lag, coasting } = this.inertia;
    const duty = this.nextDuty(turning);
    if (duty === undefined) return true;
    this.announce(`does it keep turning at duty ${duty}?`);
    await bench.set(duty);
    const span = Math.max(lag + POLL, coasting / 5);
    const keepsTurning = (elapsed: number) =>
      elapsed >= Math.max(SHORTEST_TRIAL, lag + span) &&
      bench.tachometers.every((each) => each.rpm > 0 && !each.isFalling(span, COASTING_LOSS));
    await bench.until(3 * coasting + GRACE, (elapsed) => this.hasStopped() || keepsTurning(elapsed));
    if (bench.tachometers.every(({ rpm }) => rpm > 0)) {
      turning.enough = duty;
      return true;
    }
    turning.tooLow = duty;
    starting.tooLow = Math.max(starting.tooLow, duty);
    return this.isOpen(starting) ? this.stop() : false;
  }

  private async tryStarting(): Promise<boolean> {
    const { turning, starting, inertia } = this;
    const duty = this.nextDuty(starting);
    if (duty === undefined) return false;
    this.announce(`does it start at duty ${duty}?`);
    const starts = await this.startsAt(duty, Math.max(SHORTEST_TRIAL, 1.5 * inertia.starting + inertia.lag));
    if (starts) {
      const { tachometers, changedAt } = this.bench;
      const seenAt = Math.max(...tachometers.map((each) => each.firstShowed(changedAt, (rpm) => rpm > 0)));
      this.startingTime = seenAt - changedAt - inertia.lag;
      starting.enough = duty;
      turning.enough = Math.max(turning.tooLow + 1, Math.min(turning.enough, duty));
    } else {
      starting.tooLow = duty;
    }
    return starts;
  }

  /** Brings it to a real standstill. */
  private async stop(): Promise<false> {
    const { bench, inertia } = this;
    await bench.set(0);
    const stands = () => bench.tachometers.every((each) => each.recent(inertia.creeping).every((rpm) => rpm === 0));
    if (await bench.until(3 * inertia.coasting + GRACE, stands)) return false;
    throw new FanProblem('it stopped at duty 0 once, but not again');
  }

  private async start(): Promise<true> {
    const { inertia, starting, resolution, fullDuty } = this;
    const gentle = Math.min(fullDuty, starting.enough + 4 * resolution);
    if (await this.startsAt(gentle, 2 * inertia.starting + inertia.lag)) return true;
    if (await this.startsAt(fullDuty, GRACE)) return true;
    throw new FanProblem('it no longer starts, even at full duty');
  }

  /** A fan that only twitches gives one reading, so it has to give a second. */
  private async startsAt(duty: number, patience: number): Promise<boolean> {
    const { bench } = this;
    const turns = () => bench.tachometers.every(({ rpm }) => rpm > 0);
    await bench.set(duty);
    if (!(await bench.until(patience, turns))) return false;
    const startedAt = now();
    const hasNewReading = () => bench.tachometers.every((each) => each.rpm > each.at(startedAt));
    await bench.until(this.inertia.lag + POLL, () => hasNewReading() || !turns());
    return turns();
  }

  /** One reading of 0 may be a glitch. */
  private hasStopped(): boolean {
    return this.bench.tachometers.some((each) => each.recent(this.inertia.lag + POLL).every((rpm) => rpm === 0));
  }

  private isOpen({ tooLow, enough }: Bracket): boolean {
    return enough - tooLow > this.resolution;
  }

  /** Nothing if the bracket could be narrowed without a trial, because the driver has only a few steps. */
  private nextDuty(bracket: Bracket): number | undefined {
    const { tooLow, enough } = bracket;
    const duty = Math.round(Math.min((tooLow + enough) / 2, tooLow + this.fullDuty * STRIDE));
    const { driver } = this.bench.fan;
    if (driver.dutyReadBack(duty) === driver.dutyReadBack(tooLow)) bracket.tooLow = duty;
    else if (driver.dutyReadBack(duty) === driver.dutyReadBack(enough)) bracket.enough = duty;
    else return duty;
    return undefined;
  }

  private announce(step: string): void {
    const trialsFor = (width: number) => Math.log2(Math.max(1, width / this.resolution));
    const left = [this.turning, this.starting].reduce((sum, each) => sum + trialsFor(each.enough - each.tooLow), 0);
    this.onShareDone(step, 1 - left / (2 * trialsFor(this.fullDuty)));
  }
}
