import {
  isDerived,
  isDevice,
  isInput,
  resourcesBehind,
  sameUnitAs,
  tellsOnlyOfStalls,
  watchersOf,
} from '../../config/resources.js';
import { shownUnits, temperatureUnitOf } from '../../config/shown-units.js';
import type { Config, Resource } from '../../config/types.js';
import { evidentUnit, isKernelTemperature, PER_DEGREE, setPointsOf } from '../../config/units.js';
import type { Unit } from '../../devices/kind.js';
import { unitsWithTerms } from '../../config/term-units.js';

/** A resource that a column could feed. */
export interface Feedable {
  resource: Resource;
  /** Absent where it is no temperature, or nothing tells. */
  unit: Unit | undefined;
  /** False where only the size of its thresholds suggests a temperature. It might be a load or a charge. */
  isSurelyTemperature: boolean;
  /** In °C: the highest reading at which anything acts on it. */
  highestSetPoint: number;
  /** The units that its single thresholds look like, where none is declared. More than one is a mistake. */
  apparentUnits: ReadonlySet<Unit | undefined>;
}

/** Thresholds beyond this are frequencies or counts. */
const HOTTEST_SET_POINT = 300;

/** Everything behind a configuration or a governor that can be given a reading, by name. */
export function feedablesOf(config: Config): Map<string, Feedable> {
  const setPoints = new Map<Resource, number[]>();
  for (const watcher of watchersOf(config)) {
    const direct = new Set(sameUnitAs(config, watcher.sensor));
    for (const resource of resourcesBehind(config, watcher.sensor)) {
      const points = direct.has(resource) ? setPointsOf(watcher) : [];
      setPoints.set(resource, [...(setPoints.get(resource) ?? []), ...points]);
    }
  }
  const loads = config.governors.flatMap(({ actors }) => actors.flatMap(({ load }) => load ?? []));
  const conditions = watchersOf(config).flatMap(({ when }) => when?.resource ?? []);
  for (const resource of [...loads, ...conditions].flatMap((name) => resourcesBehind(config, name))) {
    if (!setPoints.has(resource)) setPoints.set(resource, []);
  }

  const units = unitsWithTerms(config);
  const shown = shownUnits(config, units);
  const feedables = new Map<string, Feedable>();
  for (const [resource, points] of setPoints) {
    if (!isInput(resource) && !isDerived(resource)) continue;
    const known = units.get(resource.name);
    const degrees = points.map((point) => point / PER_DEGREE[known?.unit ?? 'C']);
    const isOtherQuantity = degrees.length > 0 && degrees.every((point) => point > HOTTEST_SET_POINT);
    feedables.set(resource.name, {
      resource,
      unit: isOtherQuantity && known?.from !== 'declared' ? undefined : temperatureUnitOf(shown.get(resource.name)),
      isSurelyTemperature:
        known?.from === 'declared' || resourcesBehind(config, resource.name).some(isKernelTemperature),
      highestSetPoint: Math.max(0, ...degrees),
      apparentUnits: new Set(known?.from === 'declared' ? [] : points.map(evidentUnit)),
    });
  }
  return feedables;
}

/** The resource to feed when a config has, in effect, a single sensor. Smoothing and offsets stay in front of it. */
export function soleSensor(config: Config): string | undefined {
  const innermost = (name: string): string => {
    const resource = config.resourceByName.get(name);
    return resource && isDerived(resource) && resource.members.length === 1
      ? innermost(resource.members[0]!.name)
      : name;
  };
  const watched = watchersOf(config).filter(({ sensor }) => !tellsOnlyOfStalls(config, sensor));
  const names = new Set(watched.map(({ sensor }) => innermost(sensor)));
  return names.size === 1 ? [...names][0] : undefined;
}

/** What a log may call a resource besides its name: its file, its zone or its label. */
export function otherNamesOf(resource: Resource): string[] {
  if (!isDevice(resource)) return [];
  const ownNames = resource.kind.namesInLogs?.(resource.selector);
  if (ownNames || resource.selector.path === undefined) return ownNames ?? [];
  const path = resource.selector.path.replace(/\/+$/, '');
  const zone = /\/(thermal_zone\d+)(\/temp)?$/.exec(path)?.[1];
  return zone === undefined ? [path] : [path, `/sys/class/thermal/${zone}/temp`, zone];
}
