import {
  fansBehind,
  inputsBehind,
  isStallSensor,
  measureOfInput,
  outputsOfControl,
  watchersOf,
} from '../../config/resources.js';
import type { Config, InputResource, Resource, Watcher } from '../../config/types.js';
import { PER_DEGREE, sensorUnits } from '../../config/units.js';
import { UserError } from '../../base/errors.js';
import { namesRead } from '../set-readings.js';
import type { BoundOutput } from './bind-outputs.js';
import { labelsOf } from './effects.js';
import { listNames, NO_PART, type PartFinder } from './part-finder.js';
import type { Plant } from './types.js';

/** `part` is a place among the plant's sensors for a temperature, and among its sources for a load. */
export type BoundInput = { resource: Resource; part: number } & (
  { reads: 'temperature'; perDegree: number } | { reads: 'load' }
);

/** A `stalled` sensor, and the places among the plant's fans of those that it watches. */
export interface BoundStallSensor {
  resource: Resource;
  parts: number[];
}

/** Sensors so named are far from the processor, so they are never assumed to show its temperature. */
const ELSEWHERE =
  /batt|bms|charg|skin|case|quiet|xo_therm|pmic|emmc|nvme|drivetemp|disk|smartctl|hddtemp|wifi|modem|camera|ambient/i;

export function controlsOf(watcher: Watcher): string[] {
  const parts = watcher.type === 'thresholds' ? watcher.thresholds.flatMap(({ votes }) => votes) : watcher.actors;
  return [...new Set(parts.map(({ control }) => control))];
}

export function boundOutputsOf(config: Config, control: string, outputs: BoundOutput[]): BoundOutput[] {
  const written = outputsOfControl(config, control);
  return outputs.filter(({ resource }) => written.includes(resource));
}

function thermometersOf(config: Config, { sensor }: Watcher): InputResource[] {
  return inputsBehind(config, sensor).filter((input) => measureOfInput(input).holds !== 'other');
}

/** Finds the plant's sensor behind each temperature that the config watches. */
export function bindTemperatures(config: Config, plant: Plant, finder: PartFinder, outputs: BoundOutput[]) {
  const sensorOf = new Map<Resource, number>();
  const unclaimed = new Set<Resource>();
  for (const device of watchersOf(config).flatMap((watcher) => thermometersOf(config, watcher))) {
    const mapped = finder.mapped(device);
    const name = mapped ?? finder.find(device, plant.sensors)?.name;
    const index = plant.sensors.findIndex((sensor) => sensor.name === name);
    if (index >= 0) sensorOf.set(device, index);
    else if (mapped === undefined) unclaimed.add(device);
  }
  if (![...sensorOf.values()].includes(0)) {
    for (const device of likelyMain(config, unclaimed, outputs)) sensorOf.set(device, 0);
  }
  if (sensorOf.size === 0) throw unclearSensor(config, plant);

  const units = sensorUnits(config);
  return [...sensorOf].map(([resource, part]): BoundInput => {
    const perDegree = PER_DEGREE[units.get(resource.name)?.unit ?? 'mC'];
    return { resource, part, reads: 'temperature', perDegree };
  });
}

/** With no name to go by: the devices behind the one sensor that drives the plant's sources and fans. */
function likelyMain(config: Config, unclaimed: Set<Resource>, outputs: BoundOutput[]): Resource[] {
  const devicesOf = (watcher: Watcher) => thermometersOf(config, watcher).filter((device) => unclaimed.has(device));
  const isNear = (device: Resource) => !labelsOf(device).some((label) => ELSEWHERE.test(label));
  const watchers = watchersOf(config);
  const all = new Set(watchers.flatMap((watcher) => thermometersOf(config, watcher)));
  if (all.size === 1) return [...unclaimed];

  const groups = watchers
    .filter((watcher) => controlsOf(watcher).some((control) => boundOutputsOf(config, control, outputs).length > 0))
    .map((watcher) => devicesOf(watcher).filter(isNear))
    .sort((a, b) => b.length - a.length);
  const [largest = []] = groups;
  return groups.flat().every((device) => largest.includes(device)) ? largest : [];
}

function unclearSensor(config: Config, plant: Plant): UserError {
  const { file } = config.source;
  const watched = [...new Set(watchersOf(config).map(({ sensor }) => sensor))];
  if (watched.length === 0) {
    return new UserError(`${file} watches no sensor.`, { hint: 'Add a <configuration> or a <governor> to it.' });
  }
  return new UserError(`It is not clear which sensor of ${file} shows a temperature of the plant.`, {
    hint: `Add --map SENSOR=PART. The config watches: ${watched.join(', ')}. The plant has: ${listNames(plant.sensors)}.`,
  });
}

/** An actor's `load` is that of the source which its control slows. */
export function bindLoads(config: Config, finder: PartFinder, outputs: BoundOutput[]): BoundInput[] {
  return config.governors
    .flatMap(({ actors }) => actors)
    .flatMap(({ control, load }): BoundInput[] => {
      const resource = load === undefined ? undefined : config.resourceByName.get(load);
      const output = boundOutputsOf(config, control, outputs).find(({ effect }) => effect !== 'fan');
      if (!resource || !output || finder.mapped(resource) === NO_PART) return [];
      return [{ resource, part: output.part, reads: 'load' }];
    });
}

export function bindStallSensors(config: Config, outputs: BoundOutput[]): BoundStallSensor[] {
  const sensors = namesRead(config)
    .map((name) => config.resourceByName.get(name)!)
    .filter(isStallSensor);
  return sensors.flatMap((resource) => {
    const fans: Resource[] = fansBehind(config, resource);
    const parts = outputs
      .filter((output) => output.effect === 'fan' && fans.includes(output.resource))
      .map(({ part }) => part);
    return parts.length > 0 ? { resource, parts } : [];
  });
}
