import { isHalt, outputsOfControl, writtenResources } from '../config/resources.js';
import type { Config, Governor, HaltResource, Watcher } from '../config/types.js';
import { setPointsOf } from '../config/units.js';
import { perName } from '../lint/analysis/memo.js';
import { stopsOf } from '../lint/sweep/stops.js';
import { controlsNamedBy } from '../lint/sweep/subjects.js';
import type { SensorSweep, Stretch } from '../lint/sweep/types.js';
import { Walker } from '../lint/sweep/walker.js';
import { settingKey, settingsOf } from './settings.js';
import type { HaltPoint, PowerOff, Range } from './types.js';

export const outputNamesOfControl = perName((config, control) =>
  outputsOfControl(config, control).flatMap((output) => (isHalt(output) ? [] : output.name)),
);

/** The outputs that these voters drive, halts aside. */
export function outputNamesOf(config: Config, watchers: Watcher[]): string[] {
  const controls = [...new Set(watchers.flatMap(controlsNamedBy))].flatMap(
    (name) => config.controlByName.get(name) ?? [],
  );
  return writtenResources(config, controls).flatMap((output) => (isHalt(output) ? [] : output.name));
}

/** The config with each of these governors voting one level throughout, or the nearest that a control has. */
export function withPinned(config: Config, pinned: ReadonlySet<Governor>, level: number): Config {
  const governors = config.governors.map((governor): Governor => {
    if (!pinned.has(governor)) return governor;
    // The unit of a sensor is inferred from such readings, so one has to stay.
    const [at = 0] = setPointsOf(governor);
    return { ...governor, type: 'curve', points: [{ element: governor.element, at, level }] };
  });
  return { ...config, governors };
}

/** Calls `each` for the readings that an item of one list shares with an item of the other. Both lists ascend. */
export function overlaps<A extends Span, B extends Span, T>(
  as: A[],
  bs: B[],
  each: (a: A, b: B, shared: Span) => T,
): T[] {
  const results: T[] = [];
  for (let [i, j] = [0, 0]; i < as.length && j < bs.length; as[i]!.highest < bs[j]!.highest ? i++ : j++) {
    const [a, b] = [as[i]!, bs[j]!];
    const shared = { lowest: Math.max(a.lowest, b.lowest), highest: Math.min(a.highest, b.highest) };
    if (shared.lowest <= shared.highest) results.push(each(a, b, shared));
  }
  return results;
}

export interface Span {
  lowest: number;
  highest: number;
}

/** Joins neighbours that have the same key. The first of each run stands for it. */
export function joinEqual<T extends Span>(items: T[], keyOf: (item: T) => string): T[] {
  const joined: T[] = [];
  let lastKey: string | undefined;
  for (const item of items) {
    const [key, last] = [keyOf(item), joined.at(-1)];
    if (last && key === lastKey) {
      last.lowest = Math.min(last.lowest, item.lowest);
      last.highest = Math.max(last.highest, item.highest);
    } else {
      joined.push({ ...item });
    }
    lastKey = key;
  }
  return joined;
}

function powerOffOf({ name, delay }: HaltResource): PowerOff {
  return { resource: name, delay };
}

/**
 * A governor that is at work has no one level for a reading, so its outputs get bounds. `floors` and `ceilings` are
 * the same readings with such governors at their lowest and at their highest. All three ascend.
 */
export function rangesOf(config: Config, outputs: string[], [stretches, floors, ceilings]: Stretch[][]): Range[] {
  const bounds = overlaps(floors!, ceilings!, (floor, ceiling, span) => ({ ...span, floor, ceiling }));
  const ranges = overlaps(stretches!, bounds, (stretch, { floor, ceiling }, span): Range => {
    const { halt, regulating } = stretch;
    const levels = new Map(stretch.levels);
    for (const control of regulating.flatMap(controlsNamedBy)) levels.set(control, ceiling.levels.get(control) ?? 0);
    const settings = settingsOf(config, stretch.outputs, outputs);
    const regulated = outputNamesOf(config, regulating);
    const leasts = settingsOf(config, floor.outputs, regulated);
    for (const [name, most] of settingsOf(config, ceiling.outputs, regulated)) {
      const least = leasts.get(name);
      settings.set(name, !least || settingKey(least) === settingKey(most) ? most : { ...most, least });
    }
    return { ...span, levels, outputs: settings, halt: halt ? powerOffOf(halt) : null };
  });
  return joinEqual(ranges, ({ levels, outputs: settings, halt }) =>
    JSON.stringify([[...levels], outputs.map((name) => settingKey(settings.get(name))), halt]),
  );
}

/** The halt at which the way up ends, and each quicker one that a machine meets if it heats on during the delay. */
export function haltsOf(config: Config, sweep: SensorSweep): HaltPoint[] {
  const last = sweep.rising.at(-1)!;
  if (!last.halt || sweep.rising.length === 1) return [];
  // Only thresholds halt, but a governor's higher vote never outranks one that does.
  const watchers = sweep.watchers.filter(({ type }) => type === 'thresholds');
  const stops = stopsOf(config, { ...sweep, watchers });
  const climbTo = (top: number) => {
    const walker = new Walker(config, watchers);
    return { walker, halts: stops.filter((stop) => stop <= top).map((stop) => walker.moveTo(stop, true).halt) };
  };
  const points: HaltPoint[] = [];
  climbTo(Infinity).halts.forEach((halt, index) => {
    const from = stops[index]!;
    if (from < last.lowest || !halt || halt.delay >= (points.at(-1)?.delay ?? Infinity)) return;
    const { walker } = climbTo(from);
    const below = halt.delay > 0 ? stops.slice(0, index).reverse() : [];
    const cancelledAt = below.find((stop) => walker.moveTo(stop, false).halt !== halt) ?? null;
    points.push({ ...powerOffOf(halt), from, cancelledAt });
  });
  return points;
}
