import type { Config, Governor, Watcher } from '../../config/types.js';
import { PER_DEGREE, sensorUnits } from '../../config/units.js';
import { curveHysteresis } from '../../engine/governors/curve.js';
import { governableLevels } from '../analysis/controls.js';
import { rangeOf } from '../analysis/graph.js';
import { perConfig } from '../analysis/memo.js';
import type { Subject } from './types.js';

/** In °C: how far to either side of its target a governor is followed, a degree at a time. */
export const AROUND_TARGET = 40;

/** The units that the engine takes the sensors to have. */
export const engineUnits = perConfig(sensorUnits);

export function perDegreeOf(config: Config, sensor: string): number {
  return PER_DEGREE[engineUnits(config).get(sensor)?.unit ?? 'C'];
}

/** The readings at which a sweep stops, ascending: each at which something may change, and its neighbours. */
export function stopsOf(config: Config, { sensor, watchers }: Subject): number[] {
  const { min, max } = rangeOf(config, sensor);
  if (min > max) return [];
  const edges = watchers.flatMap((watcher) => edgesOf(config, watcher));
  const readings = edges.flatMap((edge) => [Math.ceil(edge) - 1, edge, Math.floor(edge) + 1]);
  const inRange = (readings.length > 0 ? readings : [0]).map((reading) => Math.min(max, Math.max(min, reading)));
  return [...new Set(inRange)].sort((a, b) => a - b);
}

function edgesOf(config: Config, watcher: Watcher): number[] {
  const ofBand = ({ trigger, clear }: { trigger?: number; clear?: number }) =>
    [trigger, clear].filter((edge) => edge !== undefined);
  switch (watcher.type) {
    case 'thresholds':
      return watcher.thresholds.filter(({ isDefault }) => !isDefault).flatMap(ofBand);
    case 'step-wise':
    case 'bang-bang':
      return ofBand(watcher);
    case 'fair-share':
      return watcher.trips.flatMap(ofBand);
    case 'stairs':
      return watcher.steps.flatMap(ofBand);
    case 'curve':
      return curveEdges(config, watcher);
    case 'adaptive':
    case 'pid':
      return [watcher.target];
    case 'power-allocator':
      return [watcher.target, watcher.switchOn ?? watcher.target];
  }
}

/** Whole degrees around each target, for the governors whose level may change at any reading. */
export function withDegrees(config: Config, { sensor, watchers }: Subject, stops: number[]): number[] {
  const { min, max } = rangeOf(config, sensor);
  const degrees = watchers.flatMap((watcher) => {
    if (!('target' in watcher)) return [];
    const perDegree = perDegreeOf(config, watcher.sensor);
    return Array.from({ length: 2 * AROUND_TARGET + 1 }, (_, at) => watcher.target + (at - AROUND_TARGET) * perDegree);
  });
  return [...new Set([...stops, ...degrees.filter((each) => each >= min && each <= max)])].sort((a, b) => a - b);
}

/** Its points, and where it passes halfway between two levels: going up, and `hysteresis` lower coming down. */
function curveEdges(config: Config, curve: Governor & { type: 'curve' }): number[] {
  const halfways = new Set(
    curve.actors.flatMap(({ control }) => {
      const levels = [0, ...governableLevels(config, control).flatMap(({ level }) => level || [])];
      return levels.slice(1).map((level, index) => (level + levels[index]!) / 2);
    }),
  );
  const points = curve.points.toSorted((a, b) => a.at - b.at);
  const edges = points.map(({ at }) => at);
  for (const [index, high] of points.slice(1).entries()) {
    const low = points[index]!;
    for (const level of halfways) {
      const share = (level - low.level) / (high.level - low.level);
      if (share > 0 && share < 1) edges.push(Math.ceil(low.at + share * (high.at - low.at)));
    }
  }
  const hysteresis = curveHysteresis(curve, perDegreeOf(config, curve.sensor));
  return edges.flatMap((edge) => [edge, edge - hysteresis]);
}
