import type { Config } from '../../config/types.js';
import { type Binding, describeSpeeds } from '../plant/binding.js';
import { evidentEffect, valuesWritten } from '../plant/effects.js';
import { NO_PART, type PartMap } from '../plant/part-finder.js';
import type { Evidence, Plant } from '../plant/types.js';

/** What can be said of the real device behind a fitted plant. */
export interface Trust {
  /** `holds`: it is expected to stay at or under the limit and its overshoot, at the air temperature tuned for. */
  verdict: 'holds' | 'cannot-tell';
  /** Why it cannot tell, in sentences. */
  reasons: string[];
  /** In °C: how far under the highest peak allowed the search aimed to keep the worst case. */
  margin: number;
  /** How far under it the checks that the verdict rests on did stay. Below 0 if one passed it. */
  marginLeft: number;
  /** The lag that the worst case gives the sensor, in seconds, if the recording leaves it open. */
  slowSensorLag: number | null;
}

export type Caution = Pick<Trust, 'reasons' | 'margin' | 'slowSensorLag'>;

/** In °C. The held-out error is added, up to `most`. */
const MARGIN = { withoutDoubt: 0.3, withDoubt: 2, most: 6 };
/** In °C. A limit further above the recording lies where leakage may do what the plant has not seen. */
const MOST_EXTRAPOLATION = 5;

/** What the config does to the device that the recording never did. */
export function configDoubts(config: Config, plant: Plant, binding: Binding, map?: PartMap): string[] {
  const unknownFans = [...valuesWritten(config).keys()]
    .filter((resource) => evidentEffect(resource) === 'fan' && map?.get(resource.name) !== NO_PART)
    .filter((resource) => !binding.outputs.some((output) => output.resource === resource))
    .map(
      ({ name }) =>
        `The plant does not know what the fan "${name}" does, and the config may run it slower than it was recorded. If it does not cool this sensor, add --map ${name}=${NO_PART}.`,
    );
  const isSlowed = binding.outputs.some(({ effect }) => effect !== 'fan');
  return [...unknownFans, ...(isSlowed ? describeSpeeds(plant, binding) : [])];
}

/** What the recording leaves open for this limit, and the margin that this calls for. */
export function cautionFor(
  { doubts, hottest, heldOutRms, slowSensor }: Evidence,
  limit: number,
  others: string[] = [],
): Caution {
  const tooCool = `The recording gets no hotter than ${hottest.toFixed(1)} °C, so the leakage at ${limit} °C is a guess.`;
  const reasons = [...doubts, ...others, ...(limit > hottest + MOST_EXTRAPOLATION ? [tooCool] : [])];
  const margin = Math.min(MARGIN.most, heldOutRms + (reasons.length > 0 ? MARGIN.withDoubt : MARGIN.withoutDoubt));
  return { reasons, margin: Number(margin.toFixed(1)), slowSensorLag: slowSensor?.lag ?? null };
}

/** `promised` are the results of the checks that a promise rests on. */
export function trustIn(caution: Caution, promised: { peak: number; halted: boolean }[], highestPeak: number): Trust {
  const worstPeak = Math.max(...promised.map(({ peak }) => peak));
  const reasons = [...caution.reasons];
  if (promised.some(({ halted }) => halted)) reasons.push('In the worst case, the best setting halts the device.');
  else if (worstPeak > highestPeak)
    reasons.push(
      `No setting was found that holds in the worst case: the best one peaks at ${worstPeak.toFixed(1)} °C.`,
    );
  return {
    verdict: reasons.length > 0 ? 'cannot-tell' : 'holds',
    ...caution,
    reasons,
    marginLeft: highestPeak - worstPeak,
  };
}
