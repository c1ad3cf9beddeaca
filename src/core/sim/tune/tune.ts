import { parseConfig } from '../../config/parse.js';
import type { Source } from '../../config/source.js';
import type { Config } from '../../config/types.js';
import { setPointsOf } from '../../config/units.js';
import { UserError } from '../../errors.js';
import { type Binding, bindPlant, describeBinding } from '../plant/binding.js';
import { type ClosedLoopResult, DEFAULT_SEED, limitedSensor, runClosedLoop } from '../plant/closed-loop.js';
import { type LoadProfile, SUSTAINED } from '../plant/load-profile.js';
import type { PartMap } from '../plant/part-finder.js';
import { Random } from '../plant/random.js';
import type { Plant, PlantSensor } from '../plant/types.js';
import { type Change, changesBetween } from './changes.js';
import { designFor } from './designs.js';
import { Judge } from './judge.js';
import { type Aim, type Design } from './aim.js';
import { knobsAt } from '../plant/knobs.js';
import { reshape, type Shape } from './reshape.js';
import { durationFor, type Scenario, scenariosFor } from './scenarios.js';
import { minimise } from './search.js';
import { applyEdits, editsFor } from './source-edit.js';
import { findSubjects, isBackstop, type Subject } from './subjects.js';

/** Sony's daemon polls at this period, in seconds, so plain thresholds are tuned for it. */
export const SONY_POLL = 5;
export const DEFAULT_OVERSHOOT = 1;

/** The search ends at whichever it reaches first. Effort is in steps of the thermal network. */
const BUDGET = { candidates: 1200, effort: 60_000_000 };
const PARSE_EFFORT_PER_CHARACTER = 2;
const NOISE_SPAN = 3;

export interface TuneOptions {
  /** In °C, as are `overshoot` and `ambient`. */
  limit: number;
  /** How far a peak may go over the limit. */
  overshoot?: number;
  ambient?: number;
  shape?: Shape;
  load?: LoadProfile;
  sensor?: string;
  seed?: number;
  map?: PartMap;
  /** Is told the share of the search that is done. */
  onProgress?: (share: number) => void;
}

export interface Check {
  scenario: string;
  before: ClosedLoopResult;
  after: ClosedLoopResult;
  /** The new config neither halts nor peaks too high. */
  ok: boolean;
}

export interface Tuning {
  source: Source;
  limit: number;
  overshoot: number;
  /** The fixed polling period that it was tuned for, in seconds, or `null` for thermanager's own schedule. */
  interval: number | null;
  changes: Change[];
  /** The nominal one comes first. */
  checks: Check[];
  notes: string[];
}

/** Searches for the settings that deliver the most work under a limit, and edits them into the config's text. */
export function tune(original: Config, plant: Plant, options: TuneOptions): Tuning {
  const { limit, overshoot = DEFAULT_OVERSHOOT, seed = DEFAULT_SEED, load = SUSTAINED, map, shape } = options;
  const sensor = limitedSensor(plant, options.sensor);
  const aim = { limit, leastHysteresis: leastHysteresis(plant.sensors[sensor]!) };
  const survey = (config: Config) => {
    const binding = bindPlant(config, plant, map);
    return { config, binding, subjects: findSubjects(config, binding, sensor) };
  };

  const given = survey(original);
  const start = shape
    ? survey(reparse(applyEdits(original.source, reshape(original, given.subjects, shape, aim))))
    : given;
  const design = designOf(start.config, start.subjects, aim, plant.sensors[sensor]!);
  const scenarios = scenariosFor(plant, load, options.ambient ?? plant.ambient).map((scenario) => lasting(scenario));
  const common = { limit, seed, sensor: options.sensor };
  const run = (config: Config, binding: Binding) => ({ ...common, binding, interval: pollOf(config) });

  const judge = new Judge(scenarios, run(start.config, start.binding), limit + overshoot);
  const tuned = search(start.config, design, judge, new Random(seed), options.onProgress);

  const check = ({ name, plant, options: conditions }: Scenario): Check => {
    const before = runClosedLoop(original, plant, { ...run(original, given.binding), ...conditions });
    const after = runClosedLoop(tuned, plant, { ...run(tuned, start.binding), ...conditions });
    return { scenario: name, before, after, ok: after.peak <= limit + overshoot && !after.halted };
  };
  const interval = pollOf(tuned) ?? null;
  const nominal = scenarios[0]!;
  const ownPolling = { ...nominal, name: 'adaptive polling', options: { ...nominal.options, interval: undefined } };
  const checks = (interval === null ? scenarios : [...scenarios, ownPolling]).map(check);
  if (!checks[0]!.ok) throw outOfReach(checks[0]!, limit, interval);
  return {
    source: tuned.source,
    limit,
    overshoot,
    interval,
    changes: changesBetween(original, tuned),
    checks,
    notes: [...describeBinding(original, plant, given.binding), ...backstopNotes(start.subjects, limit + overshoot)],
  };
}

function outOfReach({ after }: Check, limit: number, interval: number | null): UserError {
  const outcome = after.halted ? 'halts the device' : `peaks at ${after.peak.toFixed(1)} °C`;
  const quicker = interval === null ? '' : ', or use a governor (--as pid), which reacts sooner';
  return new UserError(`No setting holds ${limit} °C on this plant: the best one ${outcome}. No config was written.`, {
    hint: `Raise --limit or --overshoot, give the controls stronger levels${quicker}.`,
    exitCode: 1,
  });
}

function search(start: Config, design: Design, judge: Judge, random: Random, onProgress: TuneOptions['onProgress']) {
  const build = (point: number[]) => {
    const settings = design(knobsAt((index) => point[index]!));
    const edits = settings.flatMap((setting) => editsFor(start.source, setting));
    return reparse(applyEdits(start.source, edits));
  };
  let candidates = 0;
  const progress = () => {
    const effort = judge.effort + candidates * start.source.text.length * PARSE_EFFORT_PER_CHARACTER;
    return Math.min(1, Math.max(candidates / BUDGET.candidates, effort / BUDGET.effort));
  };
  const cost = (point: number[], toBeat: number) => {
    const result = judge.cost(build(point), toBeat);
    candidates++;
    onProgress?.(progress());
    return result;
  };
  const untouched = judge.cost(start);
  const best = minimise({ dimensions: knobCount(design), random, cost, progress });
  return best.cost < untouched ? build(best.point) : start;
}

function designOf(config: Config, subjects: Subject[], aim: Aim, sensor: PlantSensor): Design {
  const tunable = subjects.filter((subject) => !isBackstop(subject, subjects));
  const designs = tunable.map((subject) => designFor(config, subject, aim));
  const design: Design = (knobs) => designs.flatMap((each) => each(knobs));
  if (knobCount(design) > 0) return design;
  throw new UserError(
    `${config.source.file} has nothing to tune: no threshold or governor watches the plant's "${sensor.name}" and slows a source or drives a fan of the plant.`,
    { hint: 'Choose another sensor with --sensor, or say what stands for what with --map RESOURCE=PART.' },
  );
}

function knobCount(design: Design): number {
  const knobs = knobsAt(() => 0);
  design(knobs);
  return knobs.used;
}

/** Each candidate is read back from its text, so what is judged is what is written. */
function reparse(source: Source): Config {
  const { config, findings } = parseConfig(source);
  if (!config || findings.length > 0) throw new Error(`Tuning broke the config: ${findings[0]?.message}`);
  return config;
}

function pollOf(config: Config): number | undefined {
  return config.governors.length === 0 ? SONY_POLL : undefined;
}

function lasting({ name, plant, options }: Scenario): Scenario {
  return { name, plant, options: { ...options, duration: options.load?.recorded ? undefined : durationFor(plant) } };
}

function leastHysteresis({ noise = 0, step = 0 }: PlantSensor): number {
  return Math.max(1, NOISE_SPAN * noise + step);
}

function backstopNotes(subjects: Subject[], highestPeak: number): string[] {
  return subjects
    .filter((subject) => isBackstop(subject, subjects))
    .filter(({ watcher, perDegree }) => Math.min(...setPointsOf(watcher)) <= highestPeak * perDegree)
    .map(
      ({ watcher }) =>
        `The thresholds at line ${watcher.element.line} were kept, and act before the governor's limit. "--as pid" lifts them above it.`,
    );
}
