import type { Config, Resource, Value } from '../../config/types.js';
import { valuesOf } from './controls.js';
import { outputsOf } from './graph.js';
import { perName } from './memo.js';

/** What an output's number means, where its type or the name of its file tells. */
export type Quantity = 'cpu-frequency' | 'device-frequency' | 'power-limit' | 'duty' | 'cooling-state';

const BY_TYPE: Partial<Record<Resource['type'], Quantity>> = {
  cpufreq: 'cpu-frequency',
  devfreq: 'device-frequency',
  powercap: 'power-limit',
  pwm: 'duty',
  'cooling-device': 'cooling-state',
};

const BY_PATH: [RegExp, Quantity][] = [
  [/\/scaling_max_freq$/, 'cpu-frequency'],
  [/\/max_gpuclk$|\/devfreq\/.*\/max_freq$/, 'device-frequency'],
  [/\/constraint_\d+_power_limit_uw$/, 'power-limit'],
  [/\/pwm\d+$/, 'duty'],
  [/\/cur_state$/, 'cooling-state'],
];

/** The customary ways to write "no cap": the largest integers for a CPU, and 0 for devfreq. */
export function liftsCap(quantity: Quantity, value: number): boolean {
  if (quantity === 'cpu-frequency') return value === 2 ** 31 - 1 || value === 2 ** 32 - 1;
  return quantity === 'device-frequency' && value === 0;
}

export function quantityOf(resource: Resource): Quantity | undefined {
  if (resource.type !== 'sysfs') return BY_TYPE[resource.type];
  return BY_PATH.find(([pattern]) => pattern.test(resource.path))?.[1];
}

export const quantitiesBehind = perName((config, name) => [
  ...new Set(outputsOf(config, name).flatMap((output) => quantityOf(output) ?? [])),
]);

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

/** `4:1382400` sets only the part `4:` of its file. A value without such a prefix sets all of it. */
export function prefixesOf(text: string): string[] {
  return text.match(/(?<!\S)\w+:(?=\d)/g) ?? [''];
}

/** The files that a write to a name ends in, each as a key that is the same under any name and type. */
export const filesBehind = perName((config, name) =>
  outputsOf(config, name).flatMap((output) => fileKey(output) ?? []),
);

/** Nothing for an output that holds no state. */
function fileKey(resource: Resource): string | undefined {
  const file = (...parts: string[]) => parts.join('/').replace(/\/+/g, '/');
  switch (resource.type) {
    case 'sysfs':
      return file(resource.path);
    case 'cpufreq':
      return file(resource.path, 'scaling_max_freq');
    case 'devfreq':
      return file(resource.path, 'max_freq');
    case 'powercap':
      return file(resource.path, resource.constraint);
    case 'cooling-device':
      return resource.coolingType ?? file((resource.path ?? '').replace(/\/cur_state$/, ''), 'cur_state');
    case 'pwm':
      return JSON.stringify([resource.chip, resource.channel, resource.device]);
    default:
      return undefined;
  }
}
