import type { Config } from '../../config/types.js';
import type { EngineEvent, LevelEvent } from '../../engine/events.js';
import { UserError } from '../../base/errors.js';
import { TIME_TOLERANCE } from '../../base/time.js';
import { didYouMean } from '../../text/nearest.js';
import { isTransition } from './control-stats.js';
import { tidy } from './observer.js';

export type Assertion =
  | { kind: 'no-halt' }
  | { kind: 'no-stall' }
  | { kind: 'max-level' | 'max-transitions'; control: string; limit: number }
  | { kind: 'max-time-above'; control: string; level: number; limit: number };

/** These need the true temperature and the work, which only a plant has. */
export interface PlantAssertion {
  kind: 'max-peak' | 'max-time-over-limit' | 'min-work';
  limit: number;
}

export type Verdict = (Assertion | PlantAssertion) & {
  passed: boolean;
  /** What the whole run came to, in the unit of the limit. For `no-halt` and `no-stall`, how many there were. */
  actual: number;
  failedAt: number | null;
};

/** An assertion about a control that does not exist could never fail. */
export function checkAssertions(assertions: readonly Assertion[], config: Config): void {
  const names = [...config.controlByName.keys()];
  for (const assertion of assertions) {
    if (!('control' in assertion) || names.includes(assertion.control)) continue;
    throw new UserError(`--assert-${assertion.kind}: ${config.source.file} has no control "${assertion.control}".`, {
      hint: `${didYouMean(assertion.control, names)}Its controls are: ${names.join(', ')}.`,
    });
  }
}

/** Watches one assertion, and notes the moment at which it fails. */
export class Check {
  private actual = 0;
  private failedAt: number | null = null;
  /** Since when the control has been above the level, while it is. */
  private aboveSince: number | undefined;

  constructor(private readonly assertion: Assertion) {}

  take(event: EngineEvent): void {
    const { assertion } = this;
    if (assertion.kind === 'no-halt') {
      if (event.event === 'halt') this.reach(this.actual + 1, 0, event.t);
    } else if (assertion.kind === 'no-stall') {
      if (event.event === 'fan-stalled') this.reach(this.actual + 1, 0, event.t);
    } else if (event.event === 'level' && event.control === assertion.control) {
      this.changeLevel(event, assertion);
    }
  }

  /** Nothing is left to cancel a halt that is still armed at the end, so it fails `no-halt` when it is due. */
  finish(end: number, haltPendingAt: number | null): Verdict {
    const { assertion } = this;
    if (assertion.kind === 'no-halt') this.failedAt ??= haltPendingAt;
    if (assertion.kind === 'max-time-above') this.addTimeAbove(end, assertion.limit);
    return { ...assertion, passed: this.failedAt === null, actual: tidy(this.actual), failedAt: this.failedAt };
  }

  private changeLevel(event: LevelEvent, assertion: Extract<Assertion, { control: string }>): void {
    const { t, to } = event;
    if (assertion.kind === 'max-time-above') {
      this.addTimeAbove(t, assertion.limit);
      this.aboveSince = to > assertion.level ? t : undefined;
    } else if (assertion.kind === 'max-level') {
      this.reach(Math.max(this.actual, to), assertion.limit, t);
    } else if (isTransition(event)) {
      this.reach(this.actual + 1, assertion.limit, t);
    }
  }

  private addTimeAbove(t: number, limit: number): void {
    if (this.aboveSince === undefined) return;
    this.reach(this.actual + t - this.aboveSince, limit, this.aboveSince + limit - this.actual);
  }

  private reach(actual: number, limit: number, t: number): void {
    this.actual = actual;
    if (actual > limit + TIME_TOLERANCE) this.failedAt ??= tidy(t);
  }
}
