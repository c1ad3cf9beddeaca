import type { Config, DerivedResource, DeviceResource, Resource, Watcher } from './types.js';

interface Abilities {
  /** It stands for a file of the machine, and so can be read. */
  device?: true;
  /** A value written to it has an effect, or is passed on to its members. */
  writable?: true;
}

const TYPES: Record<Exclude<Resource['type'], 'unknown'>, Abilities> = {
  sysfs: { device: true, writable: true },
  'sysfs-ro': { device: true },
  tz: { device: true },
  cpufreq: { device: true, writable: true },
  'msm-adc': { device: true },
  echo: { writable: true },
  halt: { writable: true },
  intent: { writable: true },
  alias: { writable: true },
  deadband: { writable: true },
  union: { writable: true },
  hwmon: { device: true },
  pwm: { device: true, writable: true },
  'cooling-device': { device: true, writable: true },
  devfreq: { device: true, writable: true },
  powercap: { device: true, writable: true },
  linear: {},
  smooth: {},
  exec: { writable: true },
};

export const RESOURCE_TYPES = Object.keys(TYPES);

export function isDevice(resource: Resource): resource is DeviceResource {
  return resource.type !== 'unknown' && TYPES[resource.type].device === true;
}

export function isDerived(resource: Resource): resource is DerivedResource {
  return 'members' in resource;
}

export function isWritable(resource: Resource): boolean {
  return resource.type !== 'unknown' && TYPES[resource.type].writable === true;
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

/** The devices that a reading of `name` comes from. */
export function inputsBehind(config: Config, name: string): DeviceResource[] {
  return resourcesBehind(config, name).filter(isDevice);
}

/** The resources at which a write to `name` ends with some effect, halts included. */
export function outputsBehind(config: Config, name: string): Resource[] {
  return resourcesBehind(config, name, isWritable).filter((resource) => isWritable(resource) && !isDerived(resource));
}

const SELECTOR_FIELDS = ['type', 'path', 'zone', 'chip', 'channel', 'label', 'device', 'coolingType', 'constraint'];

/** Equal for two resources that are written the same way, whatever their names. */
export function selectorKey(selector: { type: string }): string {
  return JSON.stringify(selector, SELECTOR_FIELDS);
}
