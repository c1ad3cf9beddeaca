import type { Config } from '../../config/types.js';
import type { Binding } from '../plant/binding.js';
import { type ClosedLoopOptions, type ClosedLoopResult, runClosedLoop } from '../plant/closed-loop.js';
import { timeConstants } from '../plant/network.js';
import type { Scenario } from './scenarios.js';

/** Costs are in percentage points of work. */
const PRICE = {
  /** For each °C by which a peak is too high: under nominal conditions nothing is worth that. */
  nominalPeak: 100,
  otherPeak: 1.5,
  /** Where a promise rests on it: several times what a degree earns. */
  promisedPeak: 10,
  /** For each °C of mean excess: more than riding above the limit would earn. */
  meanExcess: 3,
  halt: 1000,
  /** For each level change a second, and again for each above the most allowed. */
  change: 0.5,
  chatter: 100,
  /** Where only fans are driven, no work is at stake and every change is heard. */
  fanChange: 10,
  /** For a fan at full speed all the time. */
  fan: 3,
  /** For each poll a second, since waking up costs power. */
  poll: 0.02,
};
/** What the work under the other conditions counts for, beside that under the nominal ones. */
const OTHER_WORK_WEIGHT = 0.05;
const MOST_CHANGES_PER_SECOND = 0.8;
/** The peak depends on the noise, and at a slow fixed poll far more, since one missed reading lasts so long. */
const NOISE_DRAWS = { adaptive: 3, fixed: 10 };
/** In °C, kept in hand for the draws that were not tried. */
const PEAK_RESERVE = 0.15;
/** In steps of a thermal network of two nodes. Starting an engine takes longer the longer its config is. */
const EFFORT = { poll: 2, character: 0.6, leastStepsPerSecond: 4, stepsPerTimeConstant: 2.5 };

export interface Score {
  cost: number;
  /** The highest nominal peak, in °C. */
  peak: number;
  halted: boolean;
  /** How far the highest peak that a promise rests on is over what the margin allows, in °C. */
  excess: number;
}

/** Scores configs against the scenarios, the first of which is the nominal one. */
export class Judge {
  /** The computing done so far. Unlike the clock, it is the same on every machine. */
  effort = 0;
  private readonly draws: number;
  private readonly onlyFans: boolean;

  /** It never uses the noise of `options.seed` itself, which is left for an independent check. */
  constructor(
    private readonly scenarios: Scenario[],
    private readonly options: ClosedLoopOptions & { seed: number; binding: Binding },
    private readonly highestPeak: number,
    /** In °C: how far under that the scenarios of a promise are to stay. */
    private readonly margin = 0,
  ) {
    this.draws = options.interval === undefined ? NOISE_DRAWS.adaptive : NOISE_DRAWS.fixed;
    this.onlyFans = options.binding.outputs.every(({ effect }) => effect === 'fan');
  }

  /** It gives up once the cost is above `toBeat`. `thoroughness` multiplies the draws of noise. */
  score(config: Config, toBeat = Infinity, thoroughness = 1): Score {
    const [nominal, ...others] = this.scenarios as [Scenario, ...Scenario[]];
    const repeats = new Array<Scenario>(this.draws - 1).fill(nominal);
    // Most candidates fail on the worst case, so trying it early saves the rest.
    const hardestFirst = [
      ...others.filter(({ isPromised }) => isPromised).reverse(),
      ...others.filter(({ isPromised }) => !isPromised),
    ];
    const trials = new Array<Scenario[]>(thoroughness).fill([nominal, ...hardestFirst, ...repeats]).flat();
    const score = { cost: 0, peak: -Infinity, halted: false, excess: -Infinity };
    for (const [index, scenario] of trials.entries()) {
      const { result, polls } = this.run(config, scenario, this.options.seed + 1 + index);
      score.cost += this.costOf(result, scenario === nominal, polls) / thoroughness;
      if (scenario.isPromised) {
        const excess = Math.max(score.excess, result.peak + PEAK_RESERVE + this.margin - this.highestPeak);
        score.cost += PRICE.promisedPeak * (Math.max(0, excess) - Math.max(0, score.excess));
        score.excess = excess;
      }
      if (scenario === nominal) score.peak = Math.max(score.peak, result.peak);
      if (scenario === nominal) score.halted ||= result.halted;
      if (score.cost > toBeat) break;
    }
    return score;
  }

  private run(config: Config, { plant, options }: Scenario, seed: number) {
    let polls = 0;
    let readings = 0;
    const result = runClosedLoop(config, plant, { ...this.options, ...options, seed }, (_, { inputs, voters }) => {
      polls++;
      readings += inputs.length + voters.length;
    });
    const steps = Math.max(EFFORT.leastStepsPerSecond, EFFORT.stepsPerTimeConstant / Math.min(...timeConstants(plant)));
    const network = (result.duration * steps * plant.nodes.length) / 2;
    this.effort += network + EFFORT.poll * polls + readings + EFFORT.character * config.source.text.length;
    return { result, polls };
  }

  private costOf(result: ClosedLoopResult, nominal: boolean, polls: number): number {
    const { peak, work, meanExcess, meanFan, levelChanges, duration, halted } = result;
    const changes = levelChanges / duration;
    const running =
      100 -
      work +
      PRICE.meanExcess * meanExcess +
      (this.onlyFans ? PRICE.fanChange : PRICE.change) * changes +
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
