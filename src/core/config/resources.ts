import { soundsLikeTemperature } from '../devices/file-names.js';
import type { Measure } from '../devices/kind.js';
import { KINDS } from '../devices/kinds/index.js';
import { measureOf, rulesOf, takesAuto } from '../devices/locate.js';
import { selectorKey } from '../devices/location.js';
import { AUTO, type Quantity } from '../devices/output-rules.js';
import type {
  ActionResource,
  Config,
  Control,
  DerivedResource,
  DeviceResource,
  HaltResource,
  InputResource,
  ProgramResource,
  Resource,
  StallResource,
  Watcher,
} from './types.js';

export const RESOURCE_TYPES = KINDS.map(({ type }) => type);

export function isDevice(resource: Resource): resource is DeviceResource {
  return resource.role === 'device';
}

export function isProgramSensor(resource: Resource): resource is ProgramResource {
  return resource.role === 'program';
}

export function isStallSensor(resource: Resource): resource is StallResource {
  return resource.role === 'stall';
}

export function isInput(resource: Resource): resource is InputResource {
  return isDevice(resource) || isProgramSensor(resource) || isStallSensor(resource);
}

/** What an input's reading is, as far as the config tells. */
export function measureOfInput(resource: InputResource): Measure {
  if (isDevice(resource)) return measureOf(resource.selector);
  return isProgramSensor(resource)
    ? { holds: 'any', seemsTemperature: soundsLikeTemperature(resource.name) }
    : { holds: 'other', seemsTemperature: false };
}

export function isDerived(resource: Resource): resource is DerivedResource {
  return resource.role === 'derived';
}

export function isHalt(resource: Resource): resource is HaltResource {
  return resource.role === 'power-off';
}

export function runsUsersProgram(resource: Resource): resource is ActionResource {
  return resource.role === 'action' && resource.kind.runsUsersProgram === true;
}

/** Whoever can change it can have any program run. */
export function namesProgram(resource: Resource): boolean {
  return runsUsersProgram(resource) || isProgramSensor(resource);
}

/** A value written to it has an effect, or is passed on to its members. */
export function isWritable(resource: Resource): boolean {
  if (isDevice(resource)) return resource.kind.output !== undefined;
  return isDerived(resource) ? resource.kind.writable : resource.role === 'action' || isHalt(resource);
}

/** Whether its reading may be in another unit than its members'. */
export function changesUnit(resource: Resource): resource is DerivedResource {
  return isDerived(resource) && !resource.kind.keepsUnit;
}

export function pathOf(resource: Resource): string | undefined {
  return isDevice(resource) ? resource.selector.path : undefined;
}

/** What an output's number means, where its type or the name of its file tells. */
export function quantityOf(resource: Resource): Quantity | undefined {
  return isDevice(resource) ? rulesOf(resource.selector)?.quantity : undefined;
}

/** Of several controls' demands on it, the one that cools most stands, and not the last. */
export function takesMostCooling(resource: Resource): resource is DeviceResource {
  return isDevice(resource) && resource.kind.output?.mostCoolingStands === true;
}

/** Whether this value hands the output back. A plain file gets the same word as text. */
export function handsBack(resource: Resource, value: string): boolean {
  return value === AUTO && isDevice(resource) && takesAuto(resource.selector);
}

/** The name of an output's driver, where the config tells. */
export function driverNameOf(resource: Resource): string | undefined {
  return isDevice(resource) ? resource.kind.output?.driverIn?.(resource.selector) : undefined;
}

/** Equal for two resources that are written the same way, whatever their names. */
export function definitionKey(resource: Resource): string {
  if (isDevice(resource)) return selectorKey(resource.selector);
  if (isProgramSensor(resource)) return JSON.stringify([resource.type, resource.words, resource.scale]);
  if (isStallSensor(resource)) return JSON.stringify([resource.type, resource.fanName]);
  return resource.role === 'action' || isDerived(resource)
    ? JSON.stringify([resource.type, resource.settings])
    : resource.type;
}

export function watchersOf(config: Config): Watcher[] {
  return [...config.configurations, ...config.governors];
}

/** `name` and everything behind it, each once, parents first. `follow` says which derived resources to enter. */
export function resourcesBehind(
  config: Config,
  name: string,
  follow: (resource: DerivedResource) => boolean = () => true,
): Resource[] {
  const found = new Set<Resource>();
  const pending = [name];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const resource = config.resourceByName.get(next);
    if (resource === undefined || found.has(resource)) continue;
    found.add(resource);
    if (!isDerived(resource) || !follow(resource)) continue;
    for (const member of resource.members.toReversed()) pending.push(member.name);
  }
  return [...found];
}

/** The inputs that a reading of `name` comes from. */
export function inputsBehind(config: Config, name: string): InputResource[] {
  return resourcesBehind(config, name).filter(isInput);
}

/** The fans that a stall sensor watches, through aliases and unions. It reads 1 while any of them is stalled. */
export function fansBehind(config: Config, { fanName }: StallResource): DeviceResource[] {
  return outputsBehind(config, fanName).filter(isDevice).filter(isChipFan);
}

/** A fan that is driven through its chip. A plain file with a `start` is only started. */
export function isChipFan({ fan, selector }: DeviceResource): boolean {
  return fan !== undefined && selector.path === undefined;
}

/** Whether all that `name` tells is whether fans have stalled. */
export function tellsOnlyOfStalls(config: Config, name: string): boolean {
  const inputs = inputsBehind(config, name);
  return inputs.length > 0 && inputs.every(isStallSensor);
}

/** The resources at which a write to `name` ends with some effect, halts included. */
export function outputsBehind(config: Config, name: string): Resource[] {
  return resourcesBehind(config, name, isWritable).filter((resource) => isWritable(resource) && !isDerived(resource));
}

/** `name` and what is behind it, as far as readings keep their unit. */
export function sameUnitAs(config: Config, name: string): Resource[] {
  return resourcesBehind(config, name, ({ kind }) => kind.keepsUnit);
}

/** Equal for a sensor and the same one under other names. */
export function definitionOf(config: Config, sensor: string): string {
  return resourcesBehind(config, sensor).map(definitionKey).join();
}

/** The resources that any level of these controls writes. */
export function writtenResources(
  config: Config,
  controls: Iterable<Control> = config.controlByName.values(),
): Resource[] {
  const values = [...controls].flatMap(({ mitigations }) => mitigations).flatMap(({ values }) => values);
  const names = new Set(values.map(({ resource }) => resource));
  return [...new Set([...names].flatMap((name) => outputsBehind(config, name)))];
}

export function outputsOfControl(config: Config, name: string): Resource[] {
  const control = config.controlByName.get(name);
  return control ? writtenResources(config, [control]) : [];
}

/** In seconds: how often the daemon gets a new reading of it at most. Only an input's own `interval` counts. */
export function intervalOf(config: Config, name: string): number {
  const intervals = inputsBehind(config, name).map(({ interval = 0 }) => interval);
  return intervals.length > 0 ? Math.min(...intervals) : 0;
}

/** The names behind a sensor that stand for nothing. */
export function gapsBehind(config: Config, sensor: string): string[] {
  const members = resourcesBehind(config, sensor)
    .filter(isDerived)
    .flatMap((resource) => resource.members);
  const names = [sensor, ...members.filter(({ optional }) => !optional).map(({ name }) => name)];
  return names.filter((name) => (config.resourceByName.get(name)?.role ?? 'unknown') === 'unknown');
}
