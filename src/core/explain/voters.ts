import { resourcesBehind } from '../config/resources.js';
import type { Config, Governor, Threshold, Watcher } from '../config/types.js';
import { formatReading } from '../config/units.js';
import { curveHysteresis } from '../engine/governors/curve.js';
import { groupBy } from '../base/group-by.js';
import { governableLevels, isHalting, valuesOf } from '../lint/analysis/controls.js';
import { outputsOf } from '../lint/analysis/graph.js';
import { perName } from '../lint/analysis/memo.js';
import { quoted } from '../lint/analysis/names.js';
import { perDegreeOf } from '../lint/sweep/stops.js';
import { controlsNamedBy, sourceOf } from '../lint/sweep/subjects.js';
import type { Subject } from '../lint/sweep/types.js';
import type { Namer } from './names.js';
import { outputNamesOf } from './ranges.js';
import { settingOf } from './settings.js';
import { attributesIn, describeResource, inSeconds, shownUnitOf } from './words.js';

/** The attributes that the tables or the sentences already tell of. */
const GOVERNOR_BASICS = [
  'type',
  'sensor',
  'when',
  'is',
  'on-loss',
  'grace',
  'target',
  'limit',
  'switch-on',
  'hysteresis',
  'trigger',
  'clear',
];

/** How the voters get the reading, where that is not straight from the sensor, and what each governor aims at. */
export function describeVoters(config: Config, subject: Subject, nameOf: Namer): string[] {
  const { sensor, watchers, holding, notHolding } = subject;
  const outputsOfVoters = (some: Watcher[]) => quoted(nameOf(outputNamesOf(config, some)), Infinity) || 'no output';
  const sentences = [...groupBy(watchers, (watcher) => watcher.sensor)].flatMap(([watched, its]) => {
    const aims = its.flatMap((each) =>
      each.type === 'thresholds' ? [] : describeGovernor(config, each, outputsOfVoters([each])),
    );
    if (sourceOf(config, watched) !== sensor)
      return [`It also counts in "${watched}", whose votes are included here.`, ...aims];
    const between = resourcesBehind(config, watched, ({ name }) => name !== sensor).filter(
      ({ name }) => name !== sensor,
    );
    const ladders = its.filter(({ type }) => type === 'thresholds');
    // Beside voters that get the reading another way, it matters which outputs go by this one.
    const isOneOfSeveral = between.length > 0 && ladders.length > 0 && its.length < watchers.length;
    return [
      ...between.map((resource) => describeResource(config, resource)),
      ...(isOneOfSeveral ? [`The thresholds on "${watched}" set ${outputsOfVoters(ladders)}.`] : []),
      ...ladders.flatMap((ladder) => describeEarlyClears(config, ladder)),
      ...aims,
    ];
  });
  const governors = watchers.filter((watcher) => watcher.type !== 'thresholds');
  const alsoRead = [
    ...[...holding, ...notHolding].map(({ resource }) => resource),
    ...governors.flatMap(({ actors }) => actors).flatMap(({ load }) => load ?? []),
  ];
  return [
    ...new Set([
      ...sentences,
      ...governors
        .filter(regulates)
        .flatMap(controlsNamedBy)
        .flatMap((control) => describeSteps(config, control)),
      ...alsoRead
        .flatMap((name) => resourcesBehind(config, name))
        .map((resource) => describeResource(config, resource)),
      ...describeDeadEnds(config, watchers),
    ]),
  ];
}

/** The tables come down from the top, where a hotter threshold that clears later hides the clear of a cooler one. */
function describeEarlyClears(config: Config, watcher: Watcher): string[] {
  if (watcher.type !== 'thresholds') return [];
  const reading = (value: number) => formatReading(value, shownUnitOf(config, watcher.sensor));
  const hottestFirst = watcher.thresholds
    .filter(
      ({ isDefault, votes }) => !isDefault && !votes.some(({ control, level }) => isHalting(config, control, level)),
    )
    .sort((a, b) => b.trigger - a.trigger);
  let latest: Threshold | undefined;
  return hottestFirst.flatMap((threshold) => {
    const { trigger, clear = -Infinity } = threshold;
    if (!latest || clear <= (latest.clear ?? -Infinity)) latest = threshold;
    if (trigger === latest.trigger) return [];
    return `If it turns back before ${reading(latest.trigger)}, what began at ${reading(trigger)} ends at ${reading(clear)}.`;
  });
}

function regulates(governor: Governor): boolean {
  return 'target' in governor || governor.type === 'step-wise';
}

/** The tables give only the two ends between which such a governor moves. */
const describeSteps = perName((config, control) => {
  const values = governableLevels(config, control).flatMap((level) => level.values);
  return [...groupBy(values, ({ resource }) => resource)].flatMap(([name, steps]) => {
    const [output] = outputsOf(config, name);
    if (!output || steps.length < 3) return [];
    const settings = steps.map(({ text }) => settingOf(output, text));
    const isRange = steps.every(({ element }) => element === steps[0]!.element);
    if (isRange) return [`"${name}" has ${steps.length} steps from ${settings[0]!.text} to ${settings.at(-1)!.text}.`];
    const { unit } = settings.at(-1)!;
    const texts = settings.map(({ text }, index) => (index < steps.length - 1 ? text.replace(` ${unit}`, '') : text));
    return [`The steps of "${name}" are ${texts.join(', ')}.`];
  });
});

/** The tables show only what reaches an output, which must not pass for all that the config asks. */
function describeDeadEnds(config: Config, watchers: Watcher[]): string[] {
  const controls = [...new Set(watchers.flatMap(controlsNamedBy))];
  const dead = [...new Set(controls.flatMap((control) => deadEndsOf(config, control)))];
  return dead.length > 0 ? [`What it writes to ${quoted(dead)} reaches no output.`] : [];
}

const deadEndsOf = perName((config, control) =>
  [...new Set(valuesOf(config.controlByName.get(control)!).map(({ resource }) => resource))].filter(
    (name) => outputsOf(config, name).length === 0,
  ),
);

function describeGovernor(config: Config, governor: Governor, outputs: string): string {
  const { sensor, element, actors } = governor;
  const settings = [
    ...attributesIn(config, element, GOVERNOR_BASICS),
    ...actors.flatMap((actor) => {
      const powers = 'sustainablePower' in governor ? statedPowers(config, actor.control) : [];
      const own = [...attributesIn(config, actor.element, ['control']), ...powers];
      return own.length > 0 ? `${own.join(' and ')} for "${actor.control}"` : [];
    }),
  ];
  const aim = aimOf(config, governor, `"${sensor}"`, outputs);
  return `${aim}.${settings.length > 0 ? ` It has ${settings.join('; ')}.` : ''}`;
}

function statedPowers(config: Config, control: string): string[] {
  const powers = config.controlByName.get(control)!.mitigations.flatMap(({ power }) => power ?? []);
  return powers.length > 0 ? [`levels of ${powers.join('/')} mW`] : [];
}

function aimOf(config: Config, governor: Governor, sensor: string, outputs: string): string {
  const reading = (value: number) => formatReading(value, shownUnitOf(config, governor.sensor));
  switch (governor.type) {
    case 'adaptive':
      return `An adaptive governor moves ${outputs} to keep ${sensor} at or under ${reading(governor.target)}. It starts below that, as early as the device needs`;
    case 'pid':
      return `A PID moves ${outputs} to hold ${sensor} at ${reading(governor.target)}. It may start below that, on a fast rise`;
    case 'power-allocator': {
      const from = governor.switchOn === undefined ? 'A' : `From ${reading(governor.switchOn)}, a`;
      return `${from} power budget for ${outputs} holds ${sensor} at ${reading(governor.target)}`;
    }
    case 'step-wise':
      return `From ${reading(governor.trigger)}, a governor cools with ${outputs} by one level more each ${inSeconds(governor.period)} while ${sensor} rises, and by one less while it falls. Below ${reading(governor.clear)} it lets go`;
    case 'curve': {
      const gap = curveHysteresis(governor, perDegreeOf(config, governor.sensor));
      return `A curve on ${sensor} sets ${outputs}${gap > 0 ? `, and comes down ${reading(gap)} later than it went up` : ''}`;
    }
    default:
      return `A ${governor.type} governor on ${sensor} sets ${outputs}`;
  }
}
