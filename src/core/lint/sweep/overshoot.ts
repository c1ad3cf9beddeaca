import type { Config, Governor } from '../../config/types.js';
import { governableLevels } from '../analysis/controls.js';
import { benchFor } from './bench.js';

/** An integral over time comes out the same in fewer, longer steps. One that counts steps is cut off at the most. */
const STEPS = { overTime: 10, most: 600 };

/**
 * Holds a governor's sensor at a reading for a time, in the real engine. Gives the greatest share of its levels, from
 * 0 to 1, that any actor has then, or as soon as one has `enough`. Nothing if that cannot be told.
 */
export function shareReached(
  config: Config,
  governor: Governor,
  { reading, seconds, enough }: { reading: number; seconds: number; enough: number },
): number | undefined {
  const period = governor.type === 'pid' ? seconds / STEPS.overTime : governor.period;
  const engine = benchFor(config, [governor], { period });
  const actors = engine.controls
    .map((control) => ({ control, levels: governableLevels(config, control.name).filter(({ level }) => level > 0) }))
    .filter(({ levels }) => levels.length > 0);
  if (actors.length === 0) return undefined;
  let [share, revision] = [0, -1];
  for (let step = 0; step * period < seconds && share < enough; step++) {
    if (step === STEPS.most) return undefined;
    engine.step(step * period, [reading]);
    if (engine.revision === revision) continue;
    revision = engine.revision;
    for (const { control, levels } of actors) {
      share = Math.max(share, levels.filter(({ level }) => level <= (control.level ?? 0)).length / levels.length);
    }
  }
  return share;
}
