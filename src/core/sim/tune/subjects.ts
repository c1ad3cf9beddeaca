import { isHalt, outputsBehind, sameUnitAs, watchersOf } from '../../config/resources.js';
import type { Config, Configuration, Threshold, Watcher } from '../../config/types.js';
import { PER_DEGREE, sensorUnits } from '../../config/units.js';
import { UserError } from '../../base/errors.js';
import { boundOutputsOf, controlsOf } from '../plant/bind-inputs.js';
import type { Binding } from '../plant/binding.js';
import type { SetReading } from '../set-readings.js';

/** A configuration or a governor that watches the limited sensor and acts on the plant. */
export interface Subject<Kind extends Watcher = Watcher> {
  watcher: Kind;
  perDegree: number;
  /** Those of its controls that act on the plant. */
  controls: string[];
  /** Those of them that cost work. */
  throttles: string[];
}

/** The configurations and governors whose reading is the temperature of one of the plant's sensors. */
export function watchersOn(config: Config, { inputs }: Binding, sensor: number) {
  const units = sensorUnits(config);
  const showsSensor = inputs.filter(({ reads, part }) => reads === 'temperature' && part === sensor);
  return watchersOf(config).flatMap((watcher) => {
    // Behind a `linear`, a reading is no longer the temperature that the limit is for.
    const behind = sameUnitAs(config, watcher.sensor);
    if (!showsSensor.some(({ resource }) => behind.includes(resource))) return [];
    return { watcher, perDegree: PER_DEGREE[units.get(watcher.sensor)?.unit ?? 'mC'] };
  });
}

export function findSubjects(config: Config, binding: Binding, sensor: number): Subject[] {
  const effectsOf = (control: string) => boundOutputsOf(config, control, binding.outputs).map(({ effect }) => effect);
  return watchersOn(config, binding, sensor).flatMap(({ watcher, perDegree }) => {
    // Stairs without a trigger only hold a level or guard against a loss, and have nothing to tune.
    if (watcher.type === 'stairs' && watcher.steps.every(({ trigger }) => trigger === undefined)) return [];
    const controls = controlsOf(watcher).filter((control) => effectsOf(control).length > 0);
    const throttles = controls.filter((control) => effectsOf(control).some((effect) => effect !== 'fan'));
    return controls.length > 0 && isSwitchedOn(config, watcher, binding.set)
      ? { watcher, perDegree, controls, throttles }
      : [];
  });
}

/** Without a reading, the voters of all states would vote at once, and be tuned into one. */
function isSwitchedOn({ source }: Config, { when, element }: Watcher, set: readonly SetReading[]): boolean {
  if (!when) return true;
  const value = set.findLast(({ resource }) => resource === when.resource)?.value ?? NaN;
  if (!Number.isNaN(value)) return value === when.is;
  throw new UserError(
    `${source.file}:${element.line}: this <${element.name}> votes only when ${when.resource} reads ${when.is}.`,
    {
      hint: `Say which state to tune for, as with --set ${when.resource}=${when.is}. What votes in other states stays as it is.`,
    },
  );
}

export function isLadder(subject: Subject): subject is Subject<Configuration> {
  return subject.watcher.type === 'thresholds';
}

/** Thresholds for controls that a governor drives are there in case it fails, and are not tuned. */
export function isBackstop(subject: Subject, all: Subject[]): boolean {
  const governed = all.filter((other) => !isLadder(other)).flatMap(({ controls }) => controls);
  return isLadder(subject) && subject.controls.every((control) => governed.includes(control));
}

export function levelHalts(config: Config, control: string, level: number): boolean {
  const blocks = config.controlByName.get(control)?.mitigations.filter((block) => block.level === level) ?? [];
  const outputs = blocks.flatMap(({ values }) => values).flatMap(({ resource }) => outputsBehind(config, resource));
  return outputs.some(isHalt);
}

export function thresholdHalts(config: Config, { votes }: Threshold): boolean {
  return votes.some(({ control, level }) => levelHalts(config, control, level));
}
