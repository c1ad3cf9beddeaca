import { isDerived, isWritable, outputsBehind, resourcesBehind } from '../config/resources.js';
import type { Config, Control, Resource } from '../config/types.js';

/** What each output is given when every control is at the level that `levelOf` says, in the order of writing. */
export function valuesAt(config: Config, levelOf: (control: Control) => number | null): Map<Resource, string[]> {
  const values = new Map<Resource, string[]>();
  for (const control of config.controlByName.values()) {
    const level = levelOf(control);
    for (const mitigation of control.mitigations.filter((each) => each.level === level)) {
      for (const { resource, text } of mitigation.values) {
        for (const output of outputsBehind(config, resource)) values.set(output, [...(values.get(output) ?? []), text]);
      }
    }
  }
  return values;
}

/** The resources that any level of these controls writes. */
export function outputsOf(config: Config, controls: Iterable<Control>): Resource[] {
  const values = [...controls].flatMap(({ mitigations }) => mitigations).flatMap(({ values }) => values);
  const names = new Set(values.map(({ resource }) => resource));
  return [...new Set([...names].flatMap((name) => outputsBehind(config, name)))];
}

/** An output's own `on-exit`, else that of an alias or union in front of it. */
export function onExitOf(config: Config, output: Resource): string {
  const passesItOn = (resource: Resource) =>
    resource.onExit !== undefined &&
    isDerived(resource) &&
    resourcesBehind(config, resource.name, isWritable).includes(output);
  return output.onExit ?? config.resources.find(passesItOn)?.onExit ?? 'restore';
}

/** Some files hold several settings, each written as `KEY:VALUE`. Plain values all have the key ''. */
export function prefixOf(value: string): string {
  return value.slice(0, value.indexOf(':') + 1);
}
