import type { Value } from '../yaml.js';
import { TOP_VALUE } from './curves.js';
import { type Point, valueAt } from './points.js';

/** How one fan turns a curve's value into a duty. */
export interface Scaling {
  minPwm: number;
  maxPwm: number;
  neverStop: boolean;
  isUnscaled: boolean;
  /** The fan's `pwmMap`. */
  map?: (duty: number) => number;
}

/** The duty for each curve value from 0 to 255. */
export function dutiesOf({ minPwm, maxPwm, neverStop, isUnscaled, map = (duty) => duty }: Scaling): number[] {
  return Array.from({ length: TOP_VALUE + 1 }, (_, value) => {
    if (value < (isUnscaled ? minPwm : 1)) return map(neverStop ? minPwm : 0);
    return map(isUnscaled ? value : minPwm + Math.round(((value - 1) / (TOP_VALUE - 1)) * (maxPwm - minPwm)));
  });
}

/** Nothing for a map that changes nothing, or that fan2go measures. */
export function readPwmMap(pwmMap: Value): Scaling['map'] {
  const [first] = pwmMap.isMap ? pwmMap.entries() : [];
  const mode = pwmMap.isMap ? first?.key.toLowerCase() : pwmMap.isList ? undefined : pwmMap.text();
  if (mode === 'identity' || mode === 'autodetect') return undefined;
  const table = first && /^(values|linear)$/.test(mode ?? '') ? first.value : pwmMap;
  const points = (table.isList ? table.list() : [table])
    .flatMap((part) => part.entries())
    .map(({ key, value }): Point => {
      if (!/^\d+$/.test(key) || Number(key) > TOP_VALUE) throw table.wrong('a map from duties of 0 to 255');
      return [Number(key), value.integer(0, TOP_VALUE)];
    })
    .sort(([a], [b]) => a - b);
  if (points.length === 0 || points.some(([, duty], index) => duty < (points[index - 1]?.[1] ?? 0)))
    throw table.wrong('a map whose values rise');
  if (table !== pwmMap && mode !== 'values') return (duty) => Math.round(valueAt(points, duty));
  // The nearest key counts, and of two the higher.
  return (duty) =>
    points.reduce((best, each) => (Math.abs(each[0] - duty) <= Math.abs(best[0] - duty) ? each : best))[1];
}
