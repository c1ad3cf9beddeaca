import { intervalOf } from '../config/resources.js';
import { Engine } from '../engine/engine.js';
import type { EngineEvent } from '../engine/events.js';
import { ReadTimer, SHORTEST_TIMED_INTERVAL } from '../engine/read-timer.js';
import { hasCome, TIME_TOLERANCE } from '../base/time.js';

/** Stands between true values and the engine, and reads each sensor only when the daemon would. */
export class SampledReadings {
  /** What each input of the engine would read at this moment. */
  readonly present: Float64Array;
  /** What each gave when it was last read. */
  readonly latest: Float64Array;
  private readonly timers: ReadTimer[];

  constructor(private readonly engine: Engine) {
    this.timers = engine.inputs.map(({ name }) => new ReadTimer(intervalOf(engine.config, name)));
    this.present = new Float64Array(engine.inputs.length).fill(NaN);
    this.latest = this.present.slice();
  }

  /** The next read that is tied to a time and not to a poll. With `onlyNews`, the next that changes anything. */
  nextRead(onlyNews: boolean): number {
    let earliest = Infinity;
    for (let index = 0; index < this.timers.length; index++) {
      const timer = this.timers[index]!;
      const counts = onlyNews
        ? timer.interval > 0 && (timer.isRetrying || !Object.is(this.present[index], this.latest[index]))
        : timer.interval >= SHORTEST_TIMED_INTERVAL;
      if (counts) earliest = Math.min(earliest, timer.dueAt);
    }
    return earliest;
  }

  /** Counts the reads before `t` that `nextRead` passed over, so that the next comes at its proper time. */
  catchUp(t: number): void {
    for (const timer of this.timers) {
      const hasBegun = timer.dueAt > -Infinity;
      if (hasBegun && timer.dueAt < t - TIME_TOLERANCE) timer.noteRead(t - 2 * TIME_TOLERANCE);
    }
  }

  isDue(index: number, t: number): boolean {
    return hasCome(this.timers[index]!.dueAt, t);
  }

  /** Reads what is due, and steps the engine. */
  step(t: number): readonly EngineEvent[] {
    const { timers, engine } = this;
    for (let index = 0; index < timers.length; index++) {
      if (!this.isDue(index, t)) continue;
      timers[index]!.noteRead(t);
      this.latest[index] = this.present[index]!;
    }
    const events = engine.step(t, this.latest);
    const { sensors } = engine;
    for (let index = 0; index < timers.length; index++)
      timers[index]!.noteOutcome(sensors.needsRetry(sensors.inputs[index]!));
    return events;
  }
}
