import { watchersOf } from '../../config/resources.js';
import type { Source } from '../../text/source.js';
import type { Config } from '../../config/types.js';
import { setPointsOf } from '../../config/units.js';
import { UserError } from '../../base/errors.js';
import { type Binding, bindPlant, describeBinding } from '../plant/binding.js';
import { type ClosedLoopResult, DEFAULT_SEED, limitedSensor, runClosedLoop } from '../plant/closed-loop.js';
import { type LoadProfile, SUSTAINED } from '../plant/load-profile.js';
import type { PartMap } from '../plant/part-finder.js';
import type { Plant, PlantSensor } from '../plant/types.js';
import { checkSetReadings, type SetReading } from '../set-readings.js';
import type { Aim, Design } from './aim.js';
import { type Change, changesBetween } from './changes.js';
import { classicNotes } from './classic.js';
import { designFor } from './designs.js';
import { Judge, type Score } from './judge.js';
import { COLD_CELSIUS } from './ladder-design.js';
import { edited, knobCount, optimise, type SearchOptions } from './optimise.js';
import { reshape, type Shape } from './reshape.js';
import { durationFor, type Scenario, scenariosFor } from './scenarios.js';
import { findSubjects, isBackstop, type Subject, thresholdHalts, watchersOn } from './subjects.js';
import { cautionFor, configDoubts, type Trust, trustIn } from './trust.js';

/** Sony's daemon polls at this period, in seconds, so plain thresholds are tuned for it. */
export const SONY_POLL = 5;
export const DEFAULT_OVERSHOOT = 1;

/** The worst of many draws of noise may pass the highest peak by this many °C before the limit counts as out of reach. */
const NOISE_ALLOWANCE = 0.5;
/** Hysteresis is at least this many standard deviations of the noise. */
const NOISE_SPAN = 3;
/** A plant that stays this many °C under the limit has not put the settings to the test. */
const FAR_UNDER_LIMIT = 10;

export interface TuneOptions extends Partial<SearchOptions> {
  /** In °C, as are `overshoot` and `ambient`. */
  limit: number;
  /** How far a peak may go over the limit. */
  overshoot?: number;
  ambient?: number;
  shape?: Shape;
  load?: LoadProfile;
  sensor?: string;
  map?: PartMap;
  /** The state to tune for. Each lasts for the whole run. */
  set?: readonly SetReading[];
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
  /** Only for a plant that has the evidence of a recording. */
  trust?: Trust;
  notes: string[];
}

/** Searches for the settings that deliver the most work under a limit, and edits them into the config's text. */
export function tune(original: Config, plant: Plant, options: TuneOptions): Tuning {
  const { limit, overshoot = DEFAULT_OVERSHOOT, seed = DEFAULT_SEED, load = SUSTAINED, map, set = [], shape } = options;
  checkSetReadings(set, [original]);
  const sensor = limitedSensor(plant, options.sensor);
  const aim = { limit, leastHysteresis: leastHysteresis(plant.sensors[sensor]!) };
  const survey = (config: Config) => {
    const binding = bindPlant(config, plant, map, set);
    return { config, binding, subjects: findSubjects(config, binding, sensor) };
  };

  const given = survey(original);
  refuseLimitAtHalt(original, given.binding, sensor, limit);
  const start = shape ? survey(edited(original, reshape(original, given.subjects, shape, aim))) : given;
  const designAt = (lower: number) =>
    designOf(start.config, start.subjects, { ...aim, limit: limit - lower }, plant.sensors[sensor]!);
  const caution =
    plant.evidence && cautionFor(plant.evidence, limit, configDoubts(original, plant, given.binding, map));
  const scenarios = scenariosFor(plant, load, options.ambient ?? plant.ambient).map((scenario) => lasting(scenario));
  const common = { limit, seed, sensor: options.sensor };
  const run = (config: Config, binding: Binding) => ({ ...common, binding, interval: pollOf(config) });

  const judge = new Judge(scenarios, run(start.config, start.binding), limit + overshoot, caution?.margin);
  const { config: tuned, score } = optimise(start.config, designAt, judge, { ...options, seed });
  const interval = pollOf(tuned) ?? null;
  if (score.halted || score.peak > limit + overshoot + NOISE_ALLOWANCE) throw outOfReach(score, limit, tuned);

  const check = ({ name, plant, options: conditions }: Scenario): Check => {
    const before = runClosedLoop(original, plant, { ...run(original, given.binding), ...conditions });
    const after = runClosedLoop(tuned, plant, { ...run(tuned, start.binding), ...conditions });
    return { scenario: name, before, after, ok: after.peak <= limit + overshoot && !after.halted };
  };
  const nominal = scenarios[0]!;
  const ownPolling = { ...nominal, name: 'adaptive polling', options: { ...nominal.options, interval: undefined } };
  const checked = interval === null ? scenarios : [...scenarios, ownPolling];
  const checks = checked.map(check);
  const promised = checks.filter((_, index) => checked[index]!.isPromised).map(({ after }) => after);
  return {
    source: tuned.source,
    limit,
    overshoot,
    interval,
    changes: changesBetween(original, tuned),
    checks,
    ...(caution && { trust: trustIn(caution, promised, limit + overshoot) }),
    notes: [
      ...describeBinding(original, plant, given.binding),
      ...backstopNotes(start.subjects, limit + overshoot),
      ...stateNotes(set),
      ...untestedNotes(checks, limit),
      ...(shape === 'thresholds' ? classicNotes(tuned) : []),
    ],
  };
}

function refuseLimitAtHalt(config: Config, binding: Binding, sensor: number, limit: number): void {
  for (const { watcher, perDegree } of watchersOn(config, binding, sensor)) {
    const halt = (watcher.type === 'thresholds' ? watcher.thresholds : []).find(
      (threshold) =>
        !threshold.isDefault && threshold.trigger <= limit * perDegree && thresholdHalts(config, threshold),
    );
    if (!halt || halt.trigger < COLD_CELSIUS * perDegree) continue;
    const place = `${config.source.file}:${halt.element.line}`;
    throw new UserError(
      `${place}: the config halts at ${halt.trigger / perDegree} °C, so it cannot be tuned for ${limit} °C.`,
      {
        hint: 'Give a lower --limit. Tuning never moves a halt.',
      },
    );
  }
}

function outOfReach({ halted, peak }: Score, limit: number, { governors }: Config): UserError {
  const outcome = halted ? 'halts the device' : `peaks at ${peak.toFixed(1)} °C`;
  const pid = governors.some(({ type }) => type === 'pid') ? '' : ', or try --as pid';
  return new UserError(`No setting holds ${limit} °C on this plant: the best one ${outcome}. No config was written.`, {
    hint: `Raise --limit or --overshoot, give the controls stronger levels${pid}.`,
    exitCode: 1,
  });
}

function designOf(config: Config, subjects: Subject[], aim: Aim, sensor: PlantSensor): Design {
  const tunable = subjects.filter((subject) => !isBackstop(subject, subjects));
  const designs = tunable.map((subject) => designFor(config, subject, aim));
  const design: Design = (knobs) => designs.flatMap((each) => each(knobs));
  if (knobCount(design) > 0) return design;
  const watched = [...new Set(watchersOf(config).map((watcher) => watcher.sensor))].join(', ');
  throw new UserError(
    `${config.source.file} has nothing to tune: no threshold or governor watches the plant's "${sensor.name}" and slows a source or drives a fan of the plant.`,
    {
      hint: `Add --map SENSOR=${sensor.name} for one of ${watched}, or choose another --sensor.\n"thermanager validate" finds controls that write nothing.`,
    },
  );
}

function pollOf(config: Config): number | undefined {
  return config.governors.length === 0 ? SONY_POLL : undefined;
}

function lasting(scenario: Scenario): Scenario {
  const { plant, options } = scenario;
  return { ...scenario, options: { ...options, duration: durationFor(plant, options.load) } };
}

function leastHysteresis({ noise = 0, step = 0 }: PlantSensor): number {
  return Math.max(1, NOISE_SPAN * noise + step);
}

function stateNotes(set: readonly SetReading[]): string[] {
  if (set.length === 0) return [];
  const names = [...new Set(set.map(({ resource }) => resource))].join(', ');
  return [`It was tuned and checked for only one state of ${names}. Try the others with "thermanager simulate --set".`];
}

function untestedNotes(checks: Check[], limit: number): string[] {
  const hottest = Math.max(...checks.map(({ after }) => after.peak));
  if (hottest > limit - FAR_UNDER_LIMIT) return [];
  return [
    `The plant gets no hotter than ${hottest.toFixed(1)} °C, so the new settings above that are untested. If the device does reach ${limit} °C, this plant does not describe it: fit one from a recording at full load.`,
  ];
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
