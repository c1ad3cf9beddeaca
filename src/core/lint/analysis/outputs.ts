import { handsBack, isDevice, quantityOf } from '../../config/resources.js';
import type { Config, Resource, Value } from '../../config/types.js';
import { AUTO, type Quantity } from '../../devices/output-rules.js';
import { valuesOf } from './controls.js';
import { outputsOf } from './graph.js';
import { perName } from './memo.js';

/** Whether the value is a customary way to write "no cap". */
export function liftsCap(quantity: Quantity, value: number): boolean {
  return quantity.cooling(value) === -Infinity;
}

export const quantitiesBehind = perName((config, name) => [
  ...new Set(outputsOf(config, name).flatMap((output) => quantityOf(output) ?? [])),
]);

/** Whether it is `auto`, and every file that it reaches is handed back by that. */
export function onlyHandsBack(config: Config, { resource, text }: Value): boolean {
  return text === AUTO && outputsOf(config, resource).every((output) => !isDevice(output) || handsBack(output, text));
}

/** A value as the kernel's strict parser takes it, or NaN. */
export function plainInteger(text: string): number {
  return /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
}

/** What a resource's `on-exit` writes, if that is a value rather than a keyword. */
export function exitValue({ element, name, onExit }: Resource): Value[] {
  return onExit === undefined || onExit === 'restore' || onExit === 'keep'
    ? []
    : [{ element, resource: name, text: onExit }];
}

/** Every value that the config writes to an output of a known quantity. */
export function* measuredValues(config: Config): Iterable<Value & { quantity: Quantity }> {
  for (const value of [...config.controls.flatMap(valuesOf), ...config.resources.flatMap(exitValue)]) {
    for (const quantity of quantitiesBehind(config, value.resource)) yield { ...value, quantity };
  }
}

/** The files that a write to a name ends in, each as a key that is the same under any name and type. */
export const filesBehind = perName((config, name) =>
  outputsOf(config, name).flatMap((output) => fileKey(output) ?? []),
);

/** Nothing for an output that holds no state. */
export function fileKey(resource: Resource): string | undefined {
  return isDevice(resource) ? resource.kind.output?.fileKey(resource.selector) : undefined;
}
