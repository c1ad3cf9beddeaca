import type { Config } from '../../config/types.js';
import { type ClosedLoopOptions, type ClosedLoopResult, runClosedLoop } from '../plant/closed-loop.js';
import { timeConstants } from '../plant/network.js';
import type { Scenario } from './scenarios.js';

/** Costs are in percentage points of work. */
const PRICE = {
  /** For each °C by which a peak is too high: under nominal conditions nothing is worth that. */
  nominalPeak: 100,
  otherPeak: 2,
  /** For each °C of mean excess: more than riding above the limit would earn. */
  meanExcess: 3,
  halt: 1000,
  /** For each level change a second, and again for each above the most allowed. */
  change: 0.5,
  chatter: 100,
  /** For a fan at full speed all the time. */
  fan: 3,
  /** For each poll a second, since waking up costs power. */
  poll: 0.02,
};
/** What the work under the other conditions counts for, beside that under the nominal ones. */
const OTHER_WORK_WEIGHT = 0.05;
const MOST_CHANGES_PER_SECOND = 0.8;
/** The peak depends on the noise, and at a slow fixed poll far more, since one missed reading lasts so long. */
const NOISE_DRAWS = { adaptive: 3, fixed: 32 };
/** In °C, kept in hand for the draws that were not tried. */
const PEAK_RESERVE = 0.15;
/** How much work a poll is beside one step of the thermal network, and how many such steps a second takes at least. */
const POLL_EFFORT = 4;
const LEAST_STEPS_PER_SECOND = 4;
const STEPS_PER_TIME_CONSTANT = 2.5;

/** Scores configs against the scenarios, the first of which is the nominal one. */
export class Judge {
  /** The computing done so far. Unlike the clock, it is the same on every machine. */
  effort = 0;
  private readonly draws: number;
  private readonly trials: { scenario: Scenario; seed: number; nominal: boolean }[];

  constructor(
    scenarios: Scenario[],
    private readonly options: ClosedLoopOptions & { seed: number },
    private readonly highestPeak: number,
  ) {
    const draw = (scenario: Scenario, index: number) => ({
      scenario,
      seed: options.seed + index,
      nominal: scenario === scenarios[0],
    });
    this.draws = options.interval === undefined ? NOISE_DRAWS.adaptive : NOISE_DRAWS.fixed;
    const repeats = Array.from({ length: this.draws - 1 }, () => scenarios[0]!);
    this.trials = [...scenarios, ...repeats].map(draw);
  }

  cost(config: Config, toBeat = Infinity): number {
    let total = 0;
    for (const { scenario, seed, nominal } of this.trials) {
      let polls = 0;
      const options = { ...this.options, ...scenario.options, seed };
      const result = runClosedLoop(config, scenario.plant, options, () => polls++);
      const steps = STEPS_PER_TIME_CONSTANT / Math.min(...timeConstants(scenario.plant));
      this.effort += POLL_EFFORT * polls + result.duration * Math.max(LEAST_STEPS_PER_SECOND, steps);
      total += this.costOf(result, nominal, polls);
      if (total > toBeat) break;
    }
    return total;
  }

  private costOf(result: ClosedLoopResult, nominal: boolean, polls: number): number {
    const { peak, work, meanExcess, meanFan, levelChanges, duration, halted } = result;
    const changes = levelChanges / duration;
    const running =
      100 -
      work +
      PRICE.meanExcess * meanExcess +
      PRICE.change * changes +
      (PRICE.fan * (meanFan ?? 0)) / 100 +
      (PRICE.poll * polls) / duration;
    const tooHot = Math.max(0, peak + PEAK_RESERVE - this.highestPeak);
    return (
      running * (nominal ? 1 / this.draws : OTHER_WORK_WEIGHT) +
      tooHot * (nominal ? PRICE.nominalPeak : PRICE.otherPeak) +
      PRICE.chatter * Math.max(0, changes - MOST_CHANGES_PER_SECOND) +
      (halted ? PRICE.halt : 0)
    );
  }
}
