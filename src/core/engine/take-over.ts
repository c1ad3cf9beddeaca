import { definitionKey, isDevice, resourcesBehind } from '../config/resources.js';
import type { Config, Resource } from '../config/types.js';
import { ControlState } from './control.js';
import { outputsOfControl } from './governors/fans.js';
import type { HeldLevel } from './memory.js';
import { Sensor } from './sensor.js';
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
  for (const control of engine.controls) {
    const old = previous.controls.find(({ name }) => name === control.name);
    if (old) control.adopt(old);
  }

  const formerSensors = previous.voters.map(({ watcher }) => definitionOf(previous.config, watcher.sensor));
  for (const voter of engine.voters) {
    const { sensor, type } = voter.watcher;
    const definition = definitionOf(engine.config, sensor);
    const onSameSensor = previous.voters.filter(
      ({ watcher }, index) => watcher.sensor === sensor || formerSensors[index] === definition,
    );
    voter.adopt(likeliestFirst(voter, onSameSensor));
    if (onSameSensor.length === 0 && type !== 'thresholds') {
      // A governor that has moved to another sensor goes on from its levels.
      const [likeliest] = likeliestFirst(
        voter,
        previous.voters.filter(({ watcher }) => watcher.type === type),
      );
      if (likeliest) voter.policy.resume(likeliest.remember());
    }

    // Only devices that are new to it are waited for: a union may always have done without a member.
    const wasWatched = ({ resource }: Sensor) =>
      onSameSensor.some((old) =>
        old.sensor?.inputs.some((each) => isSameDevice(each.resource, resource) && !old.awaits(each)),
      );
    const awaited = (voter.sensor?.inputs ?? []).filter((input) => !input.optional && !wasWatched(input));
    const isNew = onSameSensor.length === 0 || awaited.length > 0;
    if (voter.sensor && isNew) voter.holdUntilRead(awaited, (control) => formerLevelOf(control, engine, previous));
  }
}

function isSameDevice(a: Resource, b: Resource): boolean {
  return definitionKey(a) === definitionKey(b);
}

/** A control under a new name has no level to keep, so it asks for the most if its outputs were being cooled. */
function formerLevelOf({ name }: ControlState, engine: Parts, previous: Parts): HeldLevel | undefined {
  const namesake = previous.controls.find((old) => old.name === name);
  if (namesake?.level) return { level: namesake.level, isHaltingLevel: namesake.halts(namesake.level) };
  const devices = new Set(outputsOfControl(engine.config, name).filter(isDevice).map(definitionKey));
  const cooledThem = (old: ControlState) =>
    old.level && outputsOfControl(previous.config, old.name).some((output) => devices.has(definitionKey(output)));
  return !namesake && previous.controls.some(cooledThem) ? { level: Infinity, isHaltingLevel: false } : undefined;
}

/** Equal for a sensor and the same one under another name. */
function definitionOf(config: Config, sensor: string): string {
  return resourcesBehind(config, sensor).map(definitionKey).join();
}

/** Those with the most controls in common first. */
function likeliestFirst(voter: Voter, candidates: readonly Voter[]): Voter[] {
  const names = new Set(voter.policy.controls.map(({ name }) => name));
  const likeness = ({ watcher, policy }: Voter) =>
    policy.controls.filter(({ name }) => names.has(name)).length * 2 + Number(watcher.type === voter.watcher.type);
  return candidates.toSorted((a, b) => likeness(b) - likeness(a));
}
