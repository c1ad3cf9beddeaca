import type { Engine } from '../../engine/engine.js';
import type { EngineEvent } from '../../engine/events.js';
import type { ClosedLoopResult } from '../plant/closed-loop.js';
import { type Assertion, Check, type Verdict } from './assertions.js';
import { type Difference, Divergence } from './divergence.js';
import { Recorder, type Run, type Weighting } from './recorder.js';

export interface SessionOptions {
  /** They apply to the first config. */
  assertions: readonly Assertion[];
  charts: boolean;
  /** Takes the events of the first config as they happen. */
  onEvent?: (event: EngineEvent) => void;
}

export interface Outcome {
  /** The config's, and that of the one it is compared with. */
  runs: Run[];
  firstDifference: Difference | null;
  verdicts: Verdict[];
}

export interface Simulation extends Outcome {
  source:
    | { kind: 'replay'; name: string; skippedRows: number }
    | { kind: 'plant'; name: string; load: string; results: ClosedLoopResult[] };
  /** What was assumed, skipped or odd. */
  notices: string[];
}

/** Everything that watches a simulation of one config or two: summaries, assertions and the comparison. */
export class Session {
  private readonly recorders: Recorder[] = [];
  private readonly checks: Check[];
  private readonly divergence: Divergence | undefined;

  constructor(
    private readonly options: SessionOptions,
    configCount: number,
  ) {
    this.checks = options.assertions.map((assertion) => new Check(assertion));
    this.divergence = configCount > 1 ? new Divergence() : undefined;
  }

  /** Call once for each config, in order. */
  record(engine: Engine, weighting: Weighting): Recorder {
    const side = this.recorders.length;
    const onEvents = (events: readonly EngineEvent[]) => this.take(side, events);
    this.recorders.push(new Recorder(engine, { weighting, charts: this.options.charts, onEvents }));
    return this.recorders[side]!;
  }

  /** Call whenever the runs have reached the same time, so that their events need not be kept. */
  compare(): void {
    this.divergence?.compare();
  }

  finish(end: number): Outcome {
    this.compare();
    const runs = this.recorders.map((recorder) => recorder.finish(end));
    return {
      runs,
      firstDifference: this.divergence?.first ?? null,
      verdicts: this.checks.map((check) => check.finish(end, runs[0]!.summary.haltPendingAt)),
    };
  }

  private take(side: number, events: readonly EngineEvent[]): void {
    this.divergence?.add(side, events);
    if (side > 0) return;
    for (const event of events) {
      for (const check of this.checks) check.take(event);
      this.options.onEvent?.(event);
    }
  }
}
