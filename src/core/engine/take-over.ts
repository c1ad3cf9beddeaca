import { describeCondition } from '../config/conditions.js';
import { definitionKey, definitionOf, gapsBehind, isDevice, outputsOfControl } from '../config/resources.js';
import type { Config } from '../config/types.js';
import { groupBy } from '../base/group-by.js';
import { ControlState } from './control.js';
import type { HeldLevel } from './memory.js';
import { SensorGraph } from './sensors.js';
import { Voter } from './voter.js';

/** What a reload needs to see of an engine. */
interface Parts {
  readonly config: Config;
  readonly sensors: SensorGraph;
  readonly controls: readonly ControlState[];
  readonly voters: readonly Voter[];
}

/** Carries the state of an earlier config's engine into a new one. No level falls before all its voters have read. */
export function takeOver(engine: Parts, previous: Parts): void {
  engine.sensors.adopt(previous.sensors);
  const namesakes = new Map(previous.controls.map((old) => [old.name, old]));
  for (const control of engine.controls) {
    const old = namesakes.get(control.name) ?? beforeRenaming(control, engine, previous);
    if (old) control.adopt(old);
  }

  // Nothing is cooled meanwhile, so what is the same for every voter is worked out once.
  const texts = new Map<Voter, string>();
  for (const parts of [previous, engine]) for (const voter of parts.voters) texts.set(voter, textOf(voter, parts));
  const formerTexts = new Set(previous.voters.map((old) => texts.get(old)));
  const formerVotersOn = votersBySensor(previous);
  const known = knownTo(previous);
  const claimed = new Set<Voter>();
  const rankFor = (voter: Voter) => (old: Voter) => [
    Number(texts.get(old) === texts.get(voter)),
    voter.policy.controls.filter(({ formerName }) => old.policy.controls.some(({ name }) => name === formerName))
      .length,
    Number(old.watcher.type === voter.watcher.type),
    Number(describeCondition(old.watcher.when) === describeCondition(voter.watcher.when)),
    Number(old.isOn),
    Number(!claimed.has(old)),
  ];
  const isUnchanged = (voter: Voter) => Number(formerTexts.has(texts.get(voter)));
  // Voters that are written as before claim their twins first.
  for (const voter of engine.voters.toSorted((a, b) => isUnchanged(b) - isUnchanged(a))) {
    const { sensor, type } = voter.watcher;
    const onSameSensor = formerVotersOn([sensor, voter.sensor?.formerName], definitionOf(engine.config, sensor));
    // What a voter has latched while switched off, a halt above all, goes to its own successor and no other.
    const twins = highestFirst(onSameSensor, rankFor(voter)).filter(({ isOn }, rank) => isOn || rank === 0);
    voter.adopt(twins);
    if (twins[0]) claimed.add(twins[0]);
    else if (type !== 'thresholds') {
      // A governor that has moved to another sensor goes on from its levels.
      const [likeliest] = highestFirst(
        previous.voters.filter(({ watcher }) => watcher.type === type),
        rankFor(voter),
      );
      if (likeliest) voter.policy.resume(likeliest.remember());
    }
    holdIfUnsure(voter, twins, known, engine, previous);
  }
}

/** Finds, in their order, the voters whose sensor has one of the names or the definition. */
function votersBySensor({ config, voters }: Parts): (names: (string | undefined)[], definition: string) => Voter[] {
  const places = voters.map((_, place) => place);
  const byName = groupBy(places, (place): string | undefined => voters[place]!.watcher.sensor);
  const byDefinition = groupBy(places, (place) => definitionOf(config, voters[place]!.watcher.sensor));
  return (names, definition) => {
    const found = new Set([
      ...names.flatMap((name) => byName.get(name) ?? []),
      ...(byDefinition.get(definition) ?? []),
    ]);
    return [...found].sort((a, b) => a - b).map((place) => voters[place]!);
  };
}

/** The inputs that an engine has read, by their definitions, and the names that it has done without. */
interface Known {
  inputs: ReadonlySet<string>;
  gaps: ReadonlySet<string>;
}

function knownTo({ config, sensors, voters }: Parts): Known {
  const unread = new Set(voters.flatMap(({ hold }) => hold?.unread ?? []));
  const read = sensors.inputs.filter((input) => !unread.has(input));
  const gaps = voters.flatMap(({ watcher, hold }) =>
    gapsBehind(config, watcher.sensor).filter((name) => !hold?.gaps.includes(name)),
  );
  return { inputs: new Set(read.map(({ resource }) => definitionKey(resource))), gaps: new Set(gaps) };
}

/** Only what is new is waited for: a union may always have done without a member. */
function holdIfUnsure(voter: Voter, twins: Voter[], known: Known, engine: Parts, previous: Parts): void {
  const awaited =
    voter.sensor?.requiredInputs.filter(({ resource }) => !known.inputs.has(definitionKey(resource))) ?? [];
  const gaps = gapsBehind(engine.config, voter.watcher.sensor).filter((name) => !known.gaps.has(name));
  const hasNewControl = voter.policy.controls.some(({ formerName }) => formerName === undefined);
  if (gaps.length > 0 || (voter.sensor && (twins.length === 0 || awaited.length > 0 || hasNewControl))) {
    voter.holdUntilRead(awaited, gaps, (control) => formerLevelOf(control, engine, previous));
  }
}

/** A control whose name is gone, and that wrote the same outputs. */
function beforeRenaming({ name, ballots }: ControlState, engine: Parts, previous: Parts): ControlState | undefined {
  const outputsIn = ({ config }: Parts, control: string) =>
    outputsOfControl(config, control).map(definitionKey).sort().join();
  const isRenamed = (old: ControlState) =>
    !engine.config.controlByName.has(old.name) &&
    outputsIn(previous, old.name) === outputsIn(engine, name) &&
    !engine.controls.some(({ formerName }) => formerName === old.name);
  return ballots.length > 0 ? previous.controls.find(isRenamed) : undefined;
}

/** A new control has no level to keep, so it asks for the most if its outputs were being cooled. */
function formerLevelOf(control: ControlState, engine: Parts, previous: Parts): HeldLevel | undefined {
  const { name, formerName } = control;
  const former = previous.controls.find((old) => old.name === formerName);
  if (former)
    return former.level
      ? { level: control.levelLike(former.level), isHaltingLevel: former.halts(former.level) }
      : undefined;
  const devices = new Set(outputsOfControl(engine.config, name).filter(isDevice).map(definitionKey));
  const cooledThem = (old: ControlState) =>
    old.level && outputsOfControl(previous.config, old.name).some((output) => devices.has(definitionKey(output)));
  return previous.controls.some(cooledThem) ? { level: Infinity, isHaltingLevel: false } : undefined;
}

function textOf({ watcher: { element } }: Voter, { config }: Parts): string {
  return config.source.text.slice(element.start, element.end);
}

/** Ranks are compared number by number. */
function highestFirst(voters: readonly Voter[], rankOf: (voter: Voter) => number[]): Voter[] {
  const ranked = voters.map((voter) => ({ voter, rank: rankOf(voter) }));
  ranked.sort((a, b) => b.rank.map((each, index) => each - a.rank[index]!).find(Boolean) ?? 0);
  return ranked.map(({ voter }) => voter);
}
