import type { Config, Configuration, Threshold } from '../../config/types.js';
import type { XmlElement } from '../../text/xml.js';
import { type Aim, type Design, grainOf, inSensorUnit } from './aim.js';
import type { AttributeEdit } from './source-edit.js';
import { type Subject, thresholdHalts } from './subjects.js';

/** Thresholds, trips or the points of a curve, coolest first. `floor` and `ceiling` are in the sensor's unit. */
export interface Ladder {
  rungs: { element: XmlElement; latchesForGood?: boolean }[];
  perDegree: number;
  floor?: number;
  ceiling?: number;
}

/** Thresholds below this guard against cold, and stay where they are. */
export const COLD_CELSIUS = 25;
/** All in °C. */
const FIRST_RUNG = { belowLimit: 30, aboveLimit: 1 };
const GAP = { least: 0.3, leastForFans: 3, most: 12 };
const MOST_HYSTERESIS = 15;
/** Rungs that no check reaches are the protection against what the plant leaves out, so they stay near. */
const LAST_RUNG_ABOVE_LIMIT = 10;
/** Gaps are chosen at up to this many places along the ladder, and interpolated between them. */
const MOST_GAP_KNOBS = 4;

/** The thresholds that may move: up to the last that acts on the plant, and never one that halts or lies above a halt. */
export function ladderOf(config: Config, { watcher, controls, perDegree }: Subject<Configuration>): Ladder {
  const sorted = watcher.thresholds.filter(({ isDefault }) => !isDefault).sort((a, b) => a.trigger - b.trigger);
  const halts = (threshold: Threshold) => thresholdHalts(config, threshold);
  const acts = ({ votes }: Threshold) => votes.some(({ control, level }) => level > 0 && controls.includes(control));
  const cold = sorted.filter(({ trigger }) => trigger < COLD_CELSIUS * perDegree);
  const warm = sorted.slice(cold.length);
  const safe = warm.some(halts) ? warm.slice(0, warm.findIndex(halts)) : warm;
  const moving = safe.slice(0, safe.findLastIndex(acts) + 1);

  // Sony's daemon needs the clears in order too, so the ladder stays under the next clear if it was under it.
  const next = warm[moving.length];
  const inOrder = next?.clear !== undefined && next.clear > (moving.at(-1)?.clear ?? Infinity);
  return {
    rungs: moving.map(({ element, clear }) => ({ element, latchesForGood: clear === undefined })),
    perDegree,
    floor: cold.at(-1)?.trigger,
    ceiling: inOrder ? Math.min(next.trigger, next.clear!) : next?.trigger,
  };
}

/** Puts the rungs at these °C, or as near as strictly rising values between the floor and the ceiling allow. */
export function placeRungs(ladder: Ladder, celsius: number[], hysteresis: number): AttributeEdit[] {
  const { rungs, perDegree, floor = -Infinity, ceiling = Infinity } = ladder;
  const grain = grainOf(perDegree);
  const band = Math.max(grain, inSensorUnit(hysteresis, perDegree));
  let previous = floor;
  return rungs.map(({ element, latchesForGood }, index): AttributeEdit => {
    const wanted = Math.max(previous + grain, inSensorUnit(celsius[index]!, perDegree));
    const trigger = (previous = Math.min(wanted, ceiling - grain * (rungs.length - index)));
    if (element.name === 'point') return { element, values: { at: trigger } };
    return { element, values: latchesForGood ? { trigger } : { trigger, clear: trigger - band } };
  });
}

export function ladderDesign(ladder: Ladder, { limit, leastHysteresis }: Aim, onlyFans: boolean): Design {
  // A fan that goes from slow to full within a degree would be heard at every burst of work.
  const leastGap = onlyFans ? GAP.leastForFans : GAP.least;
  const gapCount = ladder.rungs.length - 1;
  return (knobs) => {
    if (gapCount < 0) return [];
    const first = knobs.between(limit - FIRST_RUNG.belowLimit, limit + FIRST_RUNG.aboveLimit);
    const chosen = Array.from({ length: Math.min(gapCount, MOST_GAP_KNOBS) }, () => knobs.ratio(leastGap, GAP.most));
    const celsius = [first];
    for (let gap = 0; gap < gapCount; gap++) {
      const size = interpolated(chosen, gap / Math.max(1, gapCount - 1));
      celsius.push(Math.min(celsius[gap]! + size, limit + LAST_RUNG_ABOVE_LIMIT));
    }
    return placeRungs(ladder, celsius, knobs.ratio(leastHysteresis, Math.max(leastHysteresis, MOST_HYSTERESIS)));
  };
}

function interpolated(values: number[], share: number): number {
  const place = share * (values.length - 1);
  const [low, high] = [values[Math.floor(place)]!, values[Math.ceil(place)]!];
  return low + (high - low) * (place % 1);
}
