import { isDerived } from '../../config/resources.js';
import type { Config, Declared, Watcher } from '../../config/types.js';
import { governableLevels } from './controls.js';
import { isReadable } from './graph.js';
import { perName } from './memo.js';

/** How long it takes until a rise is acted on, and the element that adds most to that. */
export interface Lag {
  seconds: number;
  /** The part of that in which nothing looks at the sensor at all. */
  blind: number;
  worst: Declared & { seconds: number; what: string };
}

/** A governor that takes one level a period has made a difference after this share of them. */
const TELLING_SHARE = 1 / 4;

function add(lag: Lag | undefined, part: Lag['worst'], blind = 0): Lag {
  return {
    blind: (lag?.blind ?? 0) + blind,
    seconds: (lag?.seconds ?? 0) + part.seconds,
    worst: lag && lag.worst.seconds >= part.seconds ? lag.worst : part,
  };
}

/** Through the quickest of its members. The references must be free of cycles. */
const lagOfSensor: (config: Config, name: string) => Lag = perName((config, name) => {
  const resource = config.resourceByName.get(name)!;
  const { element, interval = 0 } = resource;
  if (!isDerived(resource)) return add(undefined, { element, seconds: interval, what: 'interval' }, interval);
  const members = resource.members.filter((each) => isReadable(config, each.name));
  const quickest = members.map((each) => lagOfSensor(config, each.name)).sort((a, b) => a.seconds - b.seconds)[0];
  return add(quickest, { element, seconds: resource.kind.lag?.(resource.settings) ?? 0, what: 'time' });
});

export function lagOf(config: Config, watcher: Watcher): Lag {
  const lag = lagOfSensor(config, watcher.sensor);
  if (watcher.type === 'thresholds' || watcher.type === 'stairs') return lag;
  if (watcher.type === 'curve' && watcher.everyReading) return lag;
  const levels =
    watcher.type === 'step-wise' ? watcher.actors.map(({ control }) => governableLevels(config, control)) : [];
  const steps = levels.reduce((most, { length }) => Math.max(most, Math.floor(length * TELLING_SHARE)), 1);
  return add(lag, { element: watcher.element, seconds: steps * watcher.period, what: 'period' }, watcher.period);
}
