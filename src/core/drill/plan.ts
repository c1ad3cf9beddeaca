import type { Config, Watcher } from '../config/types.js';
import { formatReading, PER_DEGREE, sensorUnits } from '../config/units.js';
import { groupBy } from '../base/group-by.js';
import type { Ceiling } from './ceiling.js';
import { restingSpan, whenHolds } from './forecast.js';
import type { Omission } from './result.js';
import { around, isUnbounded } from './spans.js';
import type { Surroundings } from './surroundings.js';
import type { DrilledZone } from './zones.js';

/** In °C: how far above its target a governor is tried, and how far other sensors may move without voiding a step. */
const ABOVE_TARGET = 5;
const DRIFT_MARGIN = 2;

export interface PlannedStep {
  reading: number;
  direction: 'up' | 'down';
  purpose: string;
}

/** A reading of a sensor at which something should happen on the way up, and one at which that should end. */
interface Edge {
  label: string;
  rise: number;
  fall?: { label: string; reading: number };
  /** Anything below it is worth a step too. */
  isGradual?: boolean;
}

interface Terrain {
  zone: DrilledZone;
  real: number;
  ceiling: Ceiling;
  others: Surroundings;
}

/**
 * The temperatures to emulate: up through the triggers, and down through the clears. They are whole degrees, since
 * some drivers emulate nothing finer. The edges of the daemon's config are visited too, to show where it differs.
 */
export function planWalk(terrain: Terrain, configs: Config[]): { steps: PlannedStep[]; skipped: Omission[] } {
  const { zone, real, others } = terrain;
  const { allowed, obstacle } = allowedReadings(terrain);
  const wanted: PlannedStep[] = [];
  const skipped: Omission[] = [];
  for (const config of configs) {
    const isGiven = config === configs[0];
    const units = sensorUnits(config);
    for (const watcher of zone.watchersIn(config)) {
      const { sensor } = watcher;
      const unit = units.get(sensor)?.unit;
      const spanAt = (reading: number, margin = DRIFT_MARGIN) =>
        restingSpan(config, sensor, zone, around(reading), (input) => others.spanOf(input, margin));
      const skip = (label: string, reason: string) => isGiven && skipped.push({ name: `${sensor} ${label}`, reason });
      const visit = (reading: number, direction: 'up' | 'down', label: string) => {
        const purpose = (sensor === zone.name ? label : `${sensor} ${label}`) + (isGiven ? '' : " (the daemon's)");
        const isKnown = !isGiven && wanted.some((step) => step.reading === reading && step.direction === direction);
        if (!isKnown) wanted.push({ reading, direction, purpose });
      };

      const edges = edgesOf(watcher, PER_DEGREE[unit ?? 'C'], (reading) => formatReading(reading, unit));
      const isOff = whenHolds(config, watcher, zone, around(real), others) === false;
      for (const { label, rise, fall, isGradual } of edges) {
        if (isOff) {
          skip(label, `it votes only when ${watcher.when!.resource} is ${watcher.when!.is}`);
          continue;
        }
        const isPast = spanAt(real).low >= rise;
        const up = isPast ? undefined : allowed.find((reading) => spanAt(reading).low >= rise);
        if (up === undefined) {
          skip(label, isPast ? 'the sensor is past it already' : `the drill stays below ${obstacle}`);
          if (!isPast && isGradual && allowed.length > 0) visit(allowed.at(-1)!, 'up', 'as hot as is safe');
          continue;
        }
        visit(up, 'up', label);
        if (!fall) continue;
        const down = allowed.findLast((reading) => reading < up && spanAt(reading).high <= fall.reading);
        if (down !== undefined) visit(down, 'down', fall.label);
        else if (isUnbounded(spanAt(real))) skip(fall.label, 'the drill cannot read all that is behind the sensor');
        else if (spanAt(real, 0).high <= fall.reading) skip(fall.label, 'it is too close to the real temperature');
        else skip(fall.label, 'the sensor is above it, so that cooling stays on until the machine has cooled further');
      }
    }
  }
  return { steps: inOrder(wanted), skipped };
}

/** The whole degrees from above the real temperature to below the first obstacle. */
function allowedReadings({ zone, real, ceiling }: Terrain): { allowed: number[]; obstacle: string } {
  const allowed: number[] = [];
  for (let reading = zone.lowestAbove(real); ; reading += zone.perDegree) {
    const obstacle = ceiling.obstacleTo(real, reading);
    if (obstacle !== undefined) return { allowed, obstacle };
    allowed.push(reading);
  }
}

function edgesOf(watcher: Watcher, perDegree: number, format: (reading: number) => string): Edge[] {
  const band = (trigger: number, clear: number | undefined, beyond = 0): Edge => ({
    label: `trigger ${format(trigger)}`,
    rise: trigger,
    fall: clear === undefined ? undefined : { label: `clear ${format(clear)}`, reading: clear - beyond },
  });
  // The kernel's trips let go only below their clear.
  const justBelow = perDegree / 1000;
  switch (watcher.type) {
    case 'thresholds':
      return watcher.thresholds.filter(({ isDefault }) => !isDefault).map(({ trigger, clear }) => band(trigger, clear));
    case 'bang-bang':
      return [band(watcher.trigger, watcher.clear, justBelow)];
    case 'fair-share':
      return watcher.trips.map(({ trigger, clear }) => band(trigger, clear, justBelow));
    case 'stairs':
      return watcher.steps.flatMap(({ trigger, clear }) =>
        trigger === undefined ? [] : band(trigger, clear, justBelow),
      );
    case 'step-wise':
      return [band(watcher.trigger, undefined)];
    case 'curve':
      return curveEdges(
        watcher.points.map(({ at }) => at),
        format,
      );
    case 'adaptive':
      return [{ label: `limit ${format(watcher.target)}`, rise: watcher.target + ABOVE_TARGET * perDegree }];
    default:
      return [{ label: `target ${format(watcher.target)}`, rise: watcher.target + ABOVE_TARGET * perDegree }];
  }
}

/** One step down, from the last point to the one before it, is enough to show the hysteresis. */
function curveEdges(points: number[], format: (reading: number) => string): Edge[] {
  const sorted = points.toSorted((a, b) => a - b);
  const edges: Edge[] = sorted.map((at) => ({ label: `point ${format(at)}`, rise: at, isGradual: true }));
  const lower = edges.length > 2 ? edges.at(-2) : undefined;
  if (lower) edges.at(-1)!.fall = { label: `back to ${lower.label}`, reading: lower.rise };
  return edges;
}

function inOrder(steps: PlannedStep[]): PlannedStep[] {
  const merged = [...groupBy(steps, ({ direction, reading }) => `${direction} ${reading}`).values()].map((alike) => ({
    ...alike[0]!,
    purpose: [...new Set(alike.map(({ purpose }) => purpose))].join(', '),
  }));
  const going = (direction: string) => merged.filter((step) => step.direction === direction);
  return [...going('up').sort((a, b) => a.reading - b.reading), ...going('down').sort((a, b) => b.reading - a.reading)];
}
