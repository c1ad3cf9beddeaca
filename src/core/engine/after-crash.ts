import { describeCondition } from '../config/conditions.js';
import { gapsBehind } from '../config/resources.js';
import type { Config } from '../config/types.js';
import type { ControlState } from './control.js';
import type { EngineMemory, RememberedVoter } from './memory.js';
import { SensorGraph } from './sensors.js';
import { Voter } from './voter.js';

interface Parts {
  readonly config: Config;
  readonly sensors: SensorGraph;
  readonly controls: readonly ControlState[];
  readonly voters: readonly Voter[];
}

export function memoryOf({ sensors, controls, voters }: Parts): EngineMemory {
  const failing = sensors.all.filter(({ value, lastGood }) => Number.isNaN(value) && !Number.isNaN(lastGood));
  const working = sensors.inputs.filter(({ value }) => !Number.isNaN(value));
  const awaited = voters.flatMap(({ hold }) => hold?.unread ?? []);
  const held = controls.filter((control) => control.fallsSlowly && control.level && !control.halts(control.level));
  return {
    voters: voters.map((voter) => voter.remember()),
    readings: Object.fromEntries(failing.map(({ resource, lastGood }) => [resource.name, lastGood])),
    working: [...new Set([...working, ...awaited].map(({ resource }) => resource.name))],
    levels: held.length > 0 ? Object.fromEntries(held.map(({ name, level }) => [name, level!])) : undefined,
  };
}

/** Sets a new engine to where a crashed run's was. There is no `memory` if that has been lost. */
export function resumeFrom(
  memory: EngineMemory | undefined,
  haltHasFired: boolean,
  { config, sensors, controls, voters }: Parts,
): void {
  sensors.noteGap();
  for (const [name, reading] of Object.entries(memory?.readings ?? {})) {
    const sensor = sensors.get(name);
    if (sensor?.isValid(reading)) sensor.lastGood = reading;
  }
  const levels = new Map(Object.entries(memory?.levels ?? {}));
  for (const control of controls) control.holdAfresh(levels.get(control.name) ?? null);
  const records = matchRecords(memory?.voters ?? [], voters);
  for (const voter of voters) {
    const former = records.get(voter);
    if (!former && voter.sensor) voter.policy.presumeHot?.(haltHasFired && !memory);
    const awaited = voter.sensor?.requiredInputs.filter(({ resource }) => memory?.working.includes(resource.name));
    const gaps = gapsBehind(config, voter.watcher.sensor).filter((name) => former?.gaps?.includes(name));
    voter.resume(former, haltHasFired, awaited ?? [], gaps);
  }
}

/** By sensor and `when` first. A record that is left over goes to a voter in which those may have been edited since. */
function matchRecords(records: RememberedVoter[], voters: readonly Voter[]): Map<Voter, RememberedVoter> {
  const unclaimed = new Set(records);
  const matches = new Map<Voter, RememberedVoter>();
  for (const same of ['sensor and when', 'sensor', 'controls']) {
    for (const voter of voters.filter((each) => !matches.has(each))) {
      const { watcher, policy } = voter;
      const fits = ({ sensor, type, when, votes }: RememberedVoter) =>
        type === watcher.type &&
        (same === 'controls' ? votes.length > 0 : sensor === watcher.sensor) &&
        (same !== 'sensor and when' || when === describeCondition(watcher.when)) &&
        votes.every(({ control }) => policy.controls.some(({ name }) => name === control));
      const record = [...unclaimed].find(fits);
      if (!record) continue;
      unclaimed.delete(record);
      matches.set(voter, record);
    }
  }
  return matches;
}
