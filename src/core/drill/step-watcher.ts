import type { Config } from '../config/types.js';
import type { LiveStatus } from '../daemon/live-status.js';
import { NO_VOTE } from '../engine/ballot.js';
import { wishesAt } from './expected-values.js';
import { type Finding, isRight } from './findings.js';
import type { Forecast, Situation } from './forecast.js';
import type { OutputCheck } from './output-check.js';

/** Compares the outputs with the forecast, again and again during one step. */
export class StepWatcher {
  /** By control: the highest level that the votes have called for during the step. */
  private readonly highest = new Map<string, number>();

  /** `awaited` are the controls whose `hold` and `fall` the step waits out. Others may lag behind their votes. */
  constructor(
    private readonly config: Config,
    private readonly forecast: Forecast,
    private readonly outputs: OutputCheck,
    private readonly awaited: string[],
  ) {}

  async compare(situation: Situation, status: LiveStatus): Promise<Finding[]> {
    const votes = [...this.forecast.votes(situation, status)];
    const levels = new Map(votes.map(([name, vote]) => [name, { level: this.levelOf(name, vote, status) }]));
    const findings = await this.outputs.compare(wishesAt(this.config, levels));
    return findings.every(isRight) ? [...findings, ...missedLevels(levels, status)] : findings;
  }

  private levelOf(name: string, vote: number, status: LiveStatus): number | null {
    const said = status.controls.find((control) => control.name === name)?.level ?? null;
    if (vote === NO_VOTE && said === null) return null;
    const voted = Math.max(0, vote);
    this.highest.set(name, Math.max(voted, this.highest.get(name) ?? 0));
    const { hold, fall } = this.config.controlByName.get(name)!;
    if (!hold && !fall) return voted;
    const mayLagAt = this.awaited.includes(name) ? this.highest.get(name)! : Infinity;
    return Math.max(voted, Math.min(said ?? 0, mayLagAt));
  }
}

/** An emulation sets off the kernel's trips too, so outputs that are right may be none of the daemon's doing. */
function missedLevels(levels: Map<string, { level: number | null }>, { controls }: LiveStatus): Finding[] {
  return controls.flatMap(({ name, level: seen }) => {
    const expected = levels.get(name)?.level ?? 0;
    if ((seen ?? 0) >= expected) return [];
    return { name: `the daemon's level of ${name}`, expected: String(expected), seen: String(seen ?? 0), ok: false };
  });
}
