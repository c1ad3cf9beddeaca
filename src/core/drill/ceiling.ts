import { inputsBehind, isDevice, isProgramSensor, pathOf, resourcesBehind, watchersOf } from '../config/resources.js';
import type { Config, InputResource } from '../config/types.js';
import { formatReading, PER_DEGREE, sensorUnits } from '../config/units.js';
import { readInteger } from '../devices/attribute-io.js';
import type { Sysfs } from '../system/sysfs.js';
import { dangersOf } from './dangers.js';
import { WalkEnded } from './result.js';
import { isUnbounded, spanning, spanOf } from './spans.js';
import { haltsOnStandingFans } from './standing-fans.js';
import type { Surroundings } from './surroundings.js';
import type { Devices, DrilledZone } from './zones.js';

/** In °C: how far an emulation stays below whatever powers the machine off. */
const HALT_MARGIN = 2;
/** In °C: how far the other terms of a sum may move before the drill notices. */
const DRIFT_MARGIN = 5;
const HIGHEST_CELSIUS = 150;

/** Something that an emulation must stay below. */
interface Barrier {
  description: string;
  /** Whether a zone that jumps about between `real` and `emulated` could reach it. */
  isReached(real: number, emulated: number): boolean;
}

/** How hot a zone may be made to look. */
export class Ceiling {
  private constructor(private readonly barriers: Barrier[]) {}

  /** `configs` are the given one and the daemon's. */
  static async of(devices: Devices, zone: DrilledZone, configs: Config[], others: Surroundings): Promise<Ceiling> {
    const inConfigs: Barrier[] = [];
    for (const [index, config] of configs.entries()) {
      const owner = index === 0 ? '' : " in the daemon's config";
      const barriers = [
        ...[dangerBarriers, latchBarriers, rangeBarriers].flatMap((find) => find(zone, config, others)),
        ...(await haltsOnStandingFans(devices, zone, config)).map((halt) => fixedBarrier(halt, -Infinity)),
      ];
      inConfigs.push(...barriers.map((barrier) => ({ ...barrier, description: barrier.description + owner })));
    }
    const highest = fixedBarrier(`${HIGHEST_CELSIUS} °C`, (HIGHEST_CELSIUS + 1) * zone.perDegree);
    return new Ceiling([...inConfigs, ...(await tripBarriers(devices.sysfs, zone)), highest]);
  }

  /** What forbids this emulation, if anything does. The other sensors count as they have read so far. */
  obstacleTo(real: number, emulated: number): string | undefined {
    return this.barriers.find((barrier) => barrier.isReached(real, emulated))?.description;
  }
}

function fixedBarrier(description: string, lowestForbidden: number): Barrier {
  return { description, isReached: (_, emulated) => emulated >= lowestForbidden };
}

async function tripBarriers(sysfs: Sysfs, zone: DrilledZone): Promise<Barrier[]> {
  const { directory } = zone.device;
  const barriers: Barrier[] = [];
  for (const file of sysfs.list(directory).filter((name) => /^trip_point_\d+_temp$/.test(name))) {
    const type = sysfs.label(`${directory}/${file.replace(/temp$/, 'type')}`) || 'unknown';
    if (!['critical', 'hot', 'unknown'].includes(type)) continue;
    const trip = await readInteger(sysfs, `${directory}/${file}`);
    if (trip === undefined) throw new WalkEnded(`The ${type} trip of ${zone.name} cannot be read, so nothing is safe.`);
    // The kernel ignores a trip that is not set.
    if (trip <= 0) continue;
    const description = `the zone's ${type} trip at ${zone.format(trip)}`;
    barriers.push(fixedBarrier(description, trip - HALT_MARGIN * zone.perDegree + 1));
  }
  return barriers;
}

/** The highest reading that the zone can give a sensor. What the other members of a union do is not our doing. */
function reachOf(zone: DrilledZone, config: Config, sensor: string, others: Surroundings) {
  const dependsOnZone = (name: string) => inputsBehind(config, name).some((input) => zone.mayBeShownBy(input));
  if (!dependsOnZone(sensor)) return undefined;
  return (low: number, high: number, drift: number) => {
    const inputSpan = (input: InputResource) => {
      if (zone.isShownBy(input)) return { low, high };
      const own = others.spanOf(input, drift);
      if (!zone.mayBeShownBy(input)) return own;
      return isUnbounded(own) ? { low, high } : spanning({ low, high }, own);
    };
    return spanOf(config, sensor, inputSpan, dependsOnZone)?.high ?? -Infinity;
  };
}

function dangerBarriers(zone: DrilledZone, config: Config, others: Surroundings): Barrier[] {
  const units = sensorUnits(config);
  const margin = HALT_MARGIN * zone.perDegree;
  return dangersOf(config).flatMap(({ name, sensor, trigger }) => {
    const reach = reachOf(zone, config, sensor, others);
    const unit = units.get(sensor)?.unit;
    const copy = inputsBehind(config, sensor).find((input) => mayCopyZone(input));
    const description = `${name} at ${trigger === -Infinity ? 'any rise' : formatReading(trigger, unit)} of ${sensor}`;
    const barriers: Barrier[] = [];
    if (reach) {
      barriers.push({
        description,
        isReached: (real, emulated) => reach(real - margin, emulated + margin - 1, DRIFT_MARGIN) >= trigger,
      });
    }
    if (copy && unit) {
      const inZone = (trigger / PER_DEGREE[unit]) * zone.perDegree;
      barriers.push({
        description: `${description} (${copy.name} may pass the zone's temperature on)`,
        // One that did, and were past its trigger, would have halted the machine already.
        isReached: (real, emulated) => real < inZone && emulated + margin > inZone,
      });
    }
    return barriers;
  });
}

function latchBarriers(zone: DrilledZone, config: Config, others: Surroundings): Barrier[] {
  const units = sensorUnits(config);
  return config.configurations.flatMap(({ sensor, thresholds }) => {
    const reach = reachOf(zone, config, sensor, others);
    if (!reach) return [];
    const latching = thresholds.filter(({ isDefault, clear }) => !isDefault && clear === undefined);
    return latching.map(({ trigger }): Barrier => {
      const place = `${formatReading(trigger, units.get(sensor)?.unit)} of ${sensor}`;
      return {
        description: `the threshold at ${place}, which has no clear and so could not be left again`,
        isReached: (real, emulated) => reach(real, real, 0) < trigger && reach(real, emulated, 0) >= trigger,
      };
    });
  });
}

/** A reading above `max` is a lost sensor, and no test of a threshold. */
function rangeBarriers(zone: DrilledZone, config: Config, others: Surroundings): Barrier[] {
  const watched = new Set(watchersOf(config).flatMap(({ sensor }) => resourcesBehind(config, sensor)));
  return [...watched].flatMap(({ name, max }): Barrier[] => {
    const reach = max === undefined ? undefined : reachOf(zone, config, name, others);
    if (!reach) return [];
    return [{ description: `the max of ${name}`, isReached: (real, emulated) => reach(real, emulated, 0) > max! }];
  });
}

/** Nothing tells where a program, or whoever writes an ordinary file, gets its number from. */
function mayCopyZone(input: InputResource): boolean {
  return isProgramSensor(input) || (isDevice(input) && !/^\/*(sys|proc)\//.test(pathOf(input) ?? '/sys/'));
}
