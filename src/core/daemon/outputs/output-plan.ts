import {
  definitionKey,
  isDerived,
  isDevice,
  isWritable,
  outputsBehind,
  resourcesBehind,
  writtenResources,
} from '../../config/resources.js';
import type { Config, Control, DeviceResource, Resource } from '../../config/types.js';
import type { FanSettings } from '../../devices/fan-settings.js';
import { ControlState } from '../../engine/control.js';
import type { Engine } from '../../engine/engine.js';
import { votersOf } from '../../engine/voter.js';
import { groupBy } from '../../base/group-by.js';
import { perConfig, perName } from '../../lint/analysis/memo.js';

/** Nothing is cooled while a reload takes up its outputs, and every level of a control names the same ones. */
const outputsOf = perName(outputsBehind);

/** What each output is given by the levels that are `chosen`, in the order of writing. */
export function valuesAt(
  config: Config,
  chosen: (level: number, control: Control) => boolean,
): Map<Resource, string[]> {
  const values = new Map<Resource, string[]>();
  const blocks = [...config.controlByName.values()].flatMap((control) =>
    control.mitigations.filter(({ level }) => chosen(level, control)),
  );
  for (const { resource, text } of blocks.flatMap((block) => block.values)) {
    for (const output of outputsOf(config, resource)) {
      if (!values.has(output)) values.set(output, []);
      values.get(output)!.push(text);
    }
  }
  return values;
}

/** What the outputs of `config` are given when its controls are at the levels of their namesakes in `engine`. */
export function valuesInForce(config: Config, { controls }: Engine): Map<Resource, string[]> {
  const levels = new Map(controls.map(({ name, level }) => [name, level]));
  return valuesAt(config, (level, { name }) => levels.get(name) === level);
}

/** For each output, the `on-exit` of the first alias or union in front of it that has one. */
const passedOnExits = perConfig((config) => {
  const passing = config.resources.filter((resource) => resource.onExit !== undefined && isDerived(resource));
  return new Map(
    passing
      .toReversed()
      .flatMap(({ name, onExit }) => resourcesBehind(config, name, isWritable).map((each) => [each, onExit] as const)),
  );
});

/** An output's own `on-exit`, else that of an alias or union in front of it. */
export function onExitOf(config: Config, output: Resource): string {
  return output.onExit ?? passedOnExits(config).get(output) ?? 'restore';
}

const devicesByDefinition = perConfig((config) =>
  groupBy([...config.resourceByName.values()].filter(isDevice), definitionKey),
);

/** One fan may be declared under several names. Of each setting, the first that is given counts. */
export function fanSettingsOf(config: Config, resource: DeviceResource): FanSettings | undefined {
  const twins = devicesByDefinition(config).get(definitionKey(resource)) ?? [];
  const all = twins.flatMap(({ fan }) => fan ?? []);
  const starting = all.find(({ start }) => start !== undefined) ?? resource.fan;
  return starting && { ...starting, tach: all.find(({ tach }) => tach !== undefined)?.tach };
}

/** Outputs whose cooling may not be taken away, even if no level in force writes them. */
export function stillNeeded({ config, controls }: Engine): Set<Resource> {
  // Until a failing sensor has voted, nobody knows that its outputs can do without their cooling.
  const isUndecided = (control: ControlState) =>
    votersOf(control).some(
      ({ voter }) => voter.isOn && Number.isNaN(voter.sensor?.value) && voter.watcher.onLoss !== 'release',
    );
  const undecided = writtenResources(
    config,
    controls.filter(isUndecided).map(({ control }) => control),
  );
  // A level may count on what one below it wrote on the way up.
  const levels = new Map(controls.map(({ name, level }) => [name, level ?? 0]));
  const onTheWayUp = valuesAt(config, (level, { name }) => level > 0 && level < levels.get(name)!);
  return new Set([...undecided, ...onTheWayUp.keys()]);
}
