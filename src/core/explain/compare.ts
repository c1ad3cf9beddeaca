import type { ShownUnit } from '../config/shown-units.js';
import { firstOfEach, groupBy } from '../base/group-by.js';
import { joinEqual, overlaps, type Span } from './ranges.js';
import { type Namer, namerOf } from './names.js';
import { describeDelay, describeHalt, describeLosses } from './sentences.js';
import { settingKey } from './settings.js';
import type { Explanation, OutputStory, Range, SensorStory, Setting } from './types.js';

/** In the order of the two configs. */
export type Pair<T> = [T, T];

/** Readings at which one output differs. Its `output` is `null` where one config powers off and the other does not. */
export interface Difference extends Span {
  output: string | null;
  /** `null` where this sensor does not write the output. */
  settings: Pair<Setting | null>;
}

export interface SensorChange {
  sensor: string;
  unit: ShownUnit | null;
  conditions: SensorStory['conditions'];
  /** For each output, coldest first. */
  rising: Difference[];
  /** For each output, hottest first. */
  falling: Difference[];
  /** What is said of only the one, and of only the other. */
  sentences: Pair<string[]>;
}

export interface Comparison {
  files: Pair<string>;
  same: boolean;
  sensors: SensorChange[];
  /** The sensors that only one of them watches. */
  onlyIn: Pair<SensorStory[]>;
  outputs: { name: string; sentences: Pair<string[]> }[];
  /** The same device under two names. The rest of the comparison uses the first. */
  renamed: Pair<string>[];
  /** Sensors that could not be compared, because a config is too large. */
  skipped: string[];
  groups: Explanation['groups'];
}

export function compare(first: Explanation, second: Explanation): Comparison {
  const pairs = [
    ...renamings(
      first.outputs,
      second.outputs,
      ({ name }) => name,
      ({ device }) => device,
    ),
    ...renamings(
      first.sensors,
      second.sensors,
      ({ sensor }) => sensor,
      ({ source }) => source[0]!,
    ),
    ...renamings(
      first.groups,
      second.groups,
      ({ name }) => name,
      ({ outputs }) => outputs.join(),
    ),
  ];
  const renamed = firstOfEach(pairs, ([name]) => name);
  const formerNames = new Map(renamed.map(([name, other]) => [other, name]));
  const other = withNames(second, formerNames);
  const groups = firstOfEach([...first.groups, ...other.groups], ({ name }) => name).filter(({ name, outputs }) =>
    [first, other].every((each) =>
      each.groups.every((group) => group.name !== name || group.outputs.join() === outputs.join()),
    ),
  );
  const nameOf = namerOf(groups);

  const skipped = [...new Set([...first.skipped, ...other.skipped])];
  const bySensor = [first, other].map(({ sensors }) => groupBy(sensors, ({ sensor }) => sensor));
  const onlyIn = (own: number) =>
    [...bySensor[own]!].flatMap(([sensor, stories]) =>
      bySensor[1 - own]!.has(sensor) || skipped.includes(sensor) ? [] : stories,
    );
  const sensors = first.sensors
    .flatMap((a) =>
      (bySensor[1]!.get(a.sensor) ?? []).filter((b) => canCoincide(a, b)).map((b) => changeOf(a, b, nameOf)),
    )
    .filter(({ rising, falling, sentences }) => [rising, falling, ...sentences].some(({ length }) => length > 0));
  const outputs = outputChanges(first.outputs, other.outputs);
  const lone: Pair<SensorStory[]> = [onlyIn(0), onlyIn(1)];
  const same = [sensors, outputs, skipped, ...lone].every(({ length }) => length === 0);
  return { files: [first.file, second.file], same, sensors, onlyIn: lone, outputs, renamed, skipped, groups };
}

/** A name that has gone and one that is new are paired if nothing else has their definition. */
function renamings<T>(
  as: T[],
  bs: T[],
  nameOf: (item: T) => string,
  definitionOf: (item: T) => string,
): Pair<string>[] {
  const onlyIn = (own: T[], others: T[]) => {
    const names = new Set(others.map(nameOf));
    return groupBy(
      firstOfEach(own, nameOf).filter((item) => !names.has(nameOf(item))),
      definitionOf,
    );
  };
  const added = onlyIn(bs, as);
  return [...onlyIn(as, bs)].flatMap(([definition, gone]): Pair<string>[] => {
    const heirs = added.get(definition) ?? [];
    return gone.length === 1 && heirs.length === 1 ? [[nameOf(gone[0]!), nameOf(heirs[0]!)]] : [];
  });
}

function withNames(explanation: Explanation, names: ReadonlyMap<string, string>): Explanation {
  const name = (own: string) => names.get(own) ?? own;
  const inSentence = (text: string) =>
    text.replace(/(=?)"([^"]*)"/g, (whole, isValue: string, own: string) => (isValue ? whole : `"${name(own)}"`));
  const withOutputs = <T extends Pick<Range, 'outputs'>>(item: T): T => ({
    ...item,
    outputs: new Map([...item.outputs].map(([own, setting]) => [name(own), setting])),
  });
  return {
    ...explanation,
    sensors: explanation.sensors.map((story) => ({
      ...story,
      sensor: name(story.sensor),
      source: story.source.map(inSentence),
      notes: story.notes.map(inSentence),
      rising: story.rising.map(withOutputs),
      falling: story.falling.map(withOutputs),
      onLoss: story.onLoss.map((loss) => ({ ...withOutputs(loss), affects: loss.affects.map(name) })),
    })),
    outputs: explanation.outputs.map((output) => ({ ...output, name: name(output.name) })),
    groups: explanation.groups.map((group) => ({ name: name(group.name), outputs: group.outputs.map(name) })),
  };
}

function canCoincide(a: SensorStory, b: SensorStory): boolean {
  return a.conditions.every((own) =>
    b.conditions.every(
      ({ resource, is, holds }) =>
        resource !== own.resource || (is === own.is ? holds === own.holds : !(holds && own.holds)),
    ),
  );
}

function changeOf(a: SensorStory, b: SensorStory, nameOf: Namer): SensorChange {
  const inOrder: Namer = (outputs) => nameOf(outputs.toSorted());
  const sentencesOf = (story: SensorStory) => [
    ...story.source,
    ...story.notes,
    ...story.halts.map((halt) => describeHalt(story, halt)),
    ...describeLosses(
      {
        ...story,
        onLoss: story.onLoss.map((loss) => ({
          ...loss,
          outputs: new Map([...loss.outputs].sort(([x], [y]) => (x < y ? -1 : 1))),
        })),
      },
      inOrder,
    ),
  ];
  return {
    sensor: a.sensor,
    unit: a.unit ?? b.unit,
    conditions: firstOfEach([...a.conditions, ...b.conditions], (condition) => JSON.stringify(condition)),
    rising: differencesOf(a.rising, b.rising).flat(),
    falling: differencesOf(a.falling.toReversed(), b.falling.toReversed()).flatMap((ofOne) => ofOne.reverse()),
    sentences: unshared(sentencesOf(a), sentencesOf(b)),
  };
}

/** A list for each output, and one for the halt. Once one of the two powers off, its outputs no longer matter. */
function differencesOf(as: Range[], bs: Range[]): Difference[][] {
  const shared = overlaps(as, bs, (a, b, span) => ({ ...span, ranges: [a, b] as Pair<Range> }));
  const outputs = new Set([...as, ...bs].flatMap((range) => [...range.outputs.keys()]));
  return [...outputs, null].map((output) => {
    const all = shared.map(({ ranges: [a, b], ...span }): Difference => {
      if (output === null) return { ...span, output, settings: [haltAsSetting(a), haltAsSetting(b)] };
      const isMoot = !a.halt !== !b.halt;
      const settingIn = (range: Range) => (isMoot ? null : (range.outputs.get(output) ?? null));
      return { ...span, output, settings: [settingIn(a), settingIn(b)] };
    });
    const joined = joinEqual(all, ({ settings }) => JSON.stringify(settings.map(settingKey)));
    return joined.filter(({ settings: [a, b] }) => settingKey(a) !== settingKey(b));
  });
}

function haltAsSetting({ halt }: Range): Setting | null {
  return halt && { value: String(halt.delay), text: describeDelay(halt.delay) };
}

function unshared(as: string[], bs: string[]): Pair<string[]> {
  const [inA, inB] = [new Set(as), new Set(bs)];
  return [as.filter((text) => !inB.has(text)), bs.filter((text) => !inA.has(text))];
}

function outputChanges(as: OutputStory[], bs: OutputStory[]): Comparison['outputs'] {
  const sentencesBy = (outputs: OutputStory[]) =>
    new Map(
      outputs.map(({ name, device, notes, onExit }) => [
        name,
        [`It is ${device}.`, ...notes, `On exit it ${onExit.text}.`],
      ]),
    );
  const [inA, inB] = [sentencesBy(as), sentencesBy(bs)];
  const unwritten = ['It is never written.'];
  return [...new Set([...inA.keys(), ...inB.keys()])]
    .map((name) => ({ name, sentences: unshared(inA.get(name) ?? unwritten, inB.get(name) ?? unwritten) }))
    .filter(({ sentences }) => sentences.flat().length > 0);
}
