import { parseConfig } from '../../config/parse.js';
import type { Config } from '../../config/types.js';
import { knobsAt } from '../plant/knobs.js';
import { Random } from '../plant/random.js';
import type { Design } from './aim.js';
import type { Judge, Score } from './judge.js';
import { minimise } from './search.js';
import { applyEdits, type Edit, editsFor } from './source-edit.js';

/** The search ends at whichever it reaches first. Effort is the judge's. */
const BUDGET = { candidates: 1500, effort: 60_000_000 };
const QUICK_SHARE = 0.15;
const PARSE_EFFORT_PER_CHARACTER = 2;
/** The best of a search may only have been lucky with the noise, so the first few are judged again, on more of it. */
const FINAL = { candidates: 6, thoroughness: 4, effort: 20_000_000, shareOfProgress: 0.1 };

/** A finalist that is too hot for a promise is moved down as a whole, by a little more than its excess each time. */
const BACK_OFF = { candidates: 3, rounds: 4, factor: 1.15, leastCelsius: 0.2, mostCelsius: 20 };

export interface SearchOptions {
  seed: number;
  /** Searches far less. */
  quick?: boolean;
  /** Is told the share of the search that is done. */
  onProgress?: (share: number) => void;
}

/** Each candidate is read back from its text, so what is judged is what is written. */
export function edited({ source }: Config, edits: Edit[]): Config {
  const { config, findings } = parseConfig(applyEdits(source, edits));
  if (!config || findings.length > 0) throw new Error(`Tuning broke the config: ${findings[0]?.message}`);
  return config;
}

export function knobCount(design: Design): number {
  const knobs = knobsAt(() => 0);
  design(knobs);
  return knobs.used;
}

/** The best config that the design gives, or `start` if none is better. `designAt` aims so many °C under the limit. */
export function optimise(start: Config, designAt: (lower: number) => Design, judge: Judge, options: SearchOptions) {
  const design = designAt(0);
  const { seed, quick, onProgress } = options;
  const build = (point: number[], lower = 0) => {
    const settings = (lower > 0 ? designAt(lower) : design)(knobsAt((index) => point[index]!));
    return edited(
      start,
      settings.flatMap((setting) => editsFor(start.source, setting)),
    );
  };
  let candidates = 0;
  const progress = () => {
    const effort = judge.effort + candidates * start.source.text.length * PARSE_EFFORT_PER_CHARACTER;
    const spent = Math.max(candidates / BUDGET.candidates, effort / BUDGET.effort);
    return Math.min(1, spent / (quick ? QUICK_SHARE : 1));
  };
  const cost = (point: number[], toBeat: number) => {
    candidates++;
    onProgress?.(progress() * (1 - FINAL.shareOfProgress));
    return judge.score(build(point), toBeat).cost;
  };
  const points = minimise({ dimensions: knobCount(design), random: new Random(seed), cost, progress });

  const affordable = Math.floor(FINAL.effort / FINAL.candidates / (judge.effort / candidates));
  const thoroughness = quick ? 1 : Math.max(1, Math.min(FINAL.thoroughness, affordable));
  const finalists = points.slice(0, FINAL.candidates).map((point) => build(point));
  let best = bestOf([start, ...finalists], judge, thoroughness);
  for (const point of best.score.excess > 0 ? points.slice(0, BACK_OFF.candidates) : []) {
    const lowered = backOff((lower) => build(point, lower), judge, thoroughness);
    if (lowered.score.cost < best.score.cost) best = lowered;
  }
  onProgress?.(1);
  return best;
}

function backOff(build: (lower: number) => Config, judge: Judge, thoroughness: number) {
  const judged = (lower: number) => bestOf([build(lower)], judge, thoroughness);
  let latest = judged(0);
  let best = latest;
  for (let round = 0, lower = 0; round < BACK_OFF.rounds && latest.score.excess > 0; round++) {
    lower += Math.max(BACK_OFF.leastCelsius, BACK_OFF.factor * latest.score.excess);
    latest = judged(Math.min(lower, BACK_OFF.mostCelsius));
    if (latest.score.cost < best.score.cost) best = latest;
  }
  return best;
}

/** A tie goes to the earlier. */
function bestOf(configs: Config[], judge: Judge, thoroughness: number) {
  let best: { config: Config; score: Score } | undefined;
  for (const config of configs) {
    const score = judge.score(config, best?.score.cost, thoroughness);
    if (!best || score.cost < best.score.cost) best = { config, score };
  }
  return best!;
}
