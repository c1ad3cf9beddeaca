import { readResource } from '../../config/read-resource.js';
import { isHalt } from '../../config/resources.js';
import type { Condition, Config, Configuration, Control, Threshold, Vote } from '../../config/types.js';
import { readOnlyFile } from '../../devices/kinds/sysfs-ro.js';
import { Engine } from '../../engine/engine.js';
import type { EngineEvent, LevelEvent } from '../../engine/events.js';
import type { ThresholdLadder } from '../../engine/thresholds.js';
import type { Voter } from '../../engine/voter.js';
import { groupBy } from '../../base/group-by.js';
import { levelsOf } from './controls.js';
import { type Range, rangeOf } from './graph.js';
import { perConfig } from './memo.js';
import { situationsOf } from './situations.js';

/** A moment of a sweep at which another threshold of a configuration takes over the vote. */
export interface Turn {
  sensor: string;
  /** That of the configuration. */
  when: Condition | undefined;
  reading: number;
  rising: boolean;
  from: Threshold | undefined;
  to: Threshold | undefined;
  /** The controls that settle lower because of it. */
  drops: LevelEvent[];
  /** In seconds, when `to` holds a control at a level that halts. */
  haltDelay: number | undefined;
}

/**
 * A step of the engine looks at every threshold, and a sweep takes a step for each. To keep the time linear, a
 * sensor with more than this many is swept in parts.
 */
const MAX_SWEPT_TOGETHER = 500;
/** Stands in for the sensor, so that smoothing, deadbands and failed members play no part. XML cannot hold this name. */
const PROBE = '\0probe';

/** Takes each sensor up through all of its triggers and back down through its clears, in the real engine, under each `when`. */
export const turnsOf = perConfig((config): Turn[] => {
  const probe = readResource({
    ...config.root,
    attributes: { name: PROBE, type: readOnlyFile.type, min: '-Infinity' },
  });
  const halts = [...config.resourceByName].filter(([, resource]) => isHalt(resource));
  const resourceByName = new Map([...halts, [PROBE, probe]]);
  return [...groupBy(config.configurations, ({ sensor }) => sensor)].flatMap(([sensor, configurations]) =>
    situationsOf(configurations)
      .flatMap(inParts)
      .flatMap((part) => sweep(engineFor(config, part, resourceByName), sensor, rangeOf(config, sensor))),
  );
});

/** The thresholds that vote at some point of a sweep. */
export const votingThresholds = perConfig((config) => new Set(turnsOf(config).map(({ to }) => to)));

function inParts(configurations: Configuration[]): Configuration[][] {
  if (configurations.flatMap(({ thresholds }) => thresholds).length <= MAX_SWEPT_TOGETHER) return [configurations];
  return configurations.flatMap((configuration) => {
    const ranked = configuration.thresholds.toSorted((a, b) => a.trigger - b.trigger);
    const parts: Configuration[][] = [];
    // Neighbouring parts share a threshold, so that each step from one to the next is seen.
    for (let start = 0; start === 0 || start < ranked.length - 1; start += MAX_SWEPT_TOGETHER - 1) {
      parts.push([{ ...configuration, thresholds: ranked.slice(start, start + MAX_SWEPT_TOGETHER) }]);
    }
    return parts;
  });
}

function engineFor(config: Config, part: Configuration[], resourceByName: Config['resourceByName']): Engine {
  const votes = part.flatMap(({ thresholds }) => thresholds).flatMap(({ votes }) => votes);
  const controls = [...groupBy(votes, ({ control }) => control)].flatMap(([name, its]) => outline(config, name, its));
  return new Engine({
    ...config,
    resourceByName,
    controlByName: new Map(controls.map((control) => [control.name, control])),
    // The resources of their conditions are left out, so all of them are on.
    configurations: part.map((configuration) => ({ ...configuration, sensor: PROBE })),
    governors: [],
  });
}

/** A control with only what decides a sweep: the levels that it can be at, and their halts. It falls at once. */
function outline(config: Config, name: string, votes: Vote[]): Control[] {
  const control = config.controlByName.get(name);
  if (!control) return [];
  const { element } = control;
  const reachable = [...new Set([0, ...votes.map(({ level }) => level)])];
  const mitigations = reachable
    .flatMap((level) => levelsOf(config, name).get(level) ?? [])
    .map(({ level, halts }) => ({
      element,
      level,
      values: halts.map((resource) => ({ element, resource, text: '' })),
    }));
  return [{ element, name, mitigations }];
}

/** Ascending: every edge that the sensor can reach, and one reading beyond each end. */
function stops(configurations: Configuration[], { min, max }: Range): number[] {
  // A range that holds no reading is reported by itself.
  const within = (reading: number) => (min > max ? reading : Math.min(max, Math.max(min, reading)));
  const thresholds = configurations.flatMap(({ thresholds }) => thresholds);
  const edges = thresholds.flatMap(({ trigger, clear }) => [trigger, clear ?? trigger]);
  const readings = [Math.min(0, ...edges) - 1, ...edges, Math.max(0, ...edges) + 1].map(within);
  return [...new Set(readings)].sort((a, b) => a - b);
}

function sweep(engine: Engine, sensor: string, range: Range): Turn[] {
  const upwards = stops(engine.config.configurations, range);
  const active: (Threshold | undefined)[] = [];
  const turns: Turn[] = [];
  [...upwards, ...upwards.toReversed()].forEach((reading, step) => {
    const events = engine.step(0, [reading]);
    let drops: Map<string, LevelEvent> | undefined;
    engine.voters.forEach((voter, index) => {
      const [from, to] = [active[index], (voter.policy as ThresholdLadder).active];
      if (from === to) return;
      active[index] = to;
      drops ??= dropsByControl(events);
      const rising = step < upwards.length;
      const { when } = voter.watcher;
      turns.push({
        sensor,
        when,
        reading,
        rising,
        from,
        to,
        drops: dropsDueTo(voter, drops),
        haltDelay: haltDelay(voter),
      });
    });
  });
  return turns;
}

function dropsByControl(events: readonly EngineEvent[]): Map<string, LevelEvent> {
  const changes = events.filter((event) => event.event === 'level');
  return new Map(changes.filter(({ from, to }) => from !== null && to < from).map((drop) => [drop.control, drop]));
}

function dropsDueTo({ policy, formerVotes }: Voter, drops: Map<string, LevelEvent>): LevelEvent[] {
  return policy.controls.flatMap(({ name }, slot) => {
    const drop = drops.get(name);
    return drop && drop.from === formerVotes[slot] ? [drop] : [];
  });
}

function haltDelay({ policy, votes }: Voter): number | undefined {
  const delays = policy.controls
    .filter((control, slot) => votes[slot] === control.level && control.halts(control.level))
    .flatMap((control) => control.levels.find(({ level }) => level === control.level)!.halts)
    .map(({ resource }) => resource.delay);
  return delays.length > 0 ? Math.min(...delays) : undefined;
}
