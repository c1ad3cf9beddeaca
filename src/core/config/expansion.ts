import { referenceSizes } from './reference-limits.js';
import { isStallSensor, watchersOf } from './resources.js';
import { type Excess, withCommas } from './size-limits.js';
import type { Config, Declared, Governor, Watcher } from './types.js';
import { setPointsOf } from './units.js';

export const MAX_EXPANDED_SIZE = 500_000;
/** A value counts once more for each time that it has this many characters. */
const CHARACTERS_IN_A_PART = 1000;

const WRITES = 'Each value counts once for every resource behind it. Use fewer levels, or a smaller union.';
const READS =
  'Each use of a name, and each threshold or point on it, counts once for every resource behind it. Use a smaller union, or name it in fewer places.';
const VOTES = 'Each threshold counts once for every control that its configuration names. Split the configuration.';
const STEERS =
  'Each actor counts once for every level of its control and every point, step or trip. Use fewer levels or actors.';

type Part = [part: Declared, size: number, hint: string];

/** What the engine builds, and the checks walk through, for each part of a config. */
function* partsOf(config: Config): Iterable<Part> {
  const sizes = referenceSizes(config);
  const behind = (name: string | undefined) => (name === undefined ? 0 : (sizes.get(name) ?? 1));
  for (const resource of config.resources) {
    yield [resource, behind(isStallSensor(resource) ? resource.fanName : resource.name), READS];
  }
  for (const { mitigations } of config.controls) {
    for (const level of mitigations) {
      const size = level.values.reduce((sum, { resource, text }) => sum + behind(resource) * partsIn(text), 0);
      yield [level, size || 1, WRITES];
    }
  }
  for (const watcher of watchersOf(config)) {
    yield [
      watcher,
      behind(watcher.sensor) * Math.max(1, setPointsOf(watcher).length) + behind(watcher.when?.resource),
      READS,
    ];
    yield* votesOf(config, watcher, behind);
  }
}

function partsIn(text: string): number {
  return 1 + Math.floor(text.length / CHARACTERS_IN_A_PART);
}

function* votesOf(config: Config, watcher: Watcher, behind: (name: string | undefined) => number): Iterable<Part> {
  if (watcher.type === 'thresholds') {
    const controls = new Set(watcher.thresholds.flatMap(({ votes }) => votes.map(({ control }) => control)));
    yield [watcher, watcher.thresholds.length * Math.max(1, controls.size), VOTES];
    return;
  }
  for (const actor of watcher.actors) {
    const levels = config.controlByName.get(actor.control)?.mitigations.length ?? 0;
    yield [actor, levels + stagesOf(watcher) + behind(actor.load), STEERS];
  }
}

function stagesOf({ element, actors }: Governor): number {
  return element.children.length - actors.length;
}

export interface Expansion {
  /** The number of parts, with every name written out as all that is behind it. */
  size: number;
  excess?: Excess;
}

export function expansionOf(config: Config): Expansion {
  let size = 0;
  // The last straw may be a small one, so the blame goes to the sort of part that weighs most, and to its largest.
  const sorts = new Map<string, { total: number; largest: Part }>();
  for (const part of partsOf(config)) {
    const [, own, hint] = part;
    size += own;
    const sort = sorts.get(hint) ?? { total: 0, largest: part };
    sorts.set(hint, sort);
    sort.total += own;
    if (own > sort.largest[1]) sort.largest = part;
  }
  if (size <= MAX_EXPANDED_SIZE) return { size };
  const [{ element }, , hint] = [...sorts.values()].reduce((a, b) => (b.total > a.total ? b : a)).largest;
  const problem = `Written out, this and the rest come to more than ${withCommas(MAX_EXPANDED_SIZE)} parts`;
  return { size, excess: { at: element, problem, hint } };
}
