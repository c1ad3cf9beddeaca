import type { Config } from '../../config/types.js';
import { governableLevels } from '../analysis/controls.js';
import { perName } from '../analysis/memo.js';
import type { Problem, Rule } from '../rule.js';

/** How far a budget may be from what the actors draw before its unit is in doubt. */
const UNIT_SLIP = 10;

export const implausiblePower: Rule = {
  code: 'implausible-power',
  severity: 'warning',
  summary: "A power allocator's budget or its levels' powers do not fit together.",
  *check(config) {
    const allocated = new Set<string>();
    for (const governor of config.governors) {
      if (governor.type !== 'power-allocator') continue;
      const { element, actors, sustainablePower } = governor;
      for (const { control } of actors) allocated.add(control);
      const powers = actors.map(({ control }) => statedPowers(config, control));
      const most = powers.reduce((sum, each) => sum + (each[0]?.power ?? NaN), 0);
      const least = powers.reduce((sum, each) => sum + (each.at(-1)?.power ?? NaN), 0);
      const tooHigh = sustainablePower > most * UNIT_SLIP;
      // 0 asks for the kernel's estimate.
      if (!tooHigh && !(sustainablePower !== 0 && sustainablePower < least / UNIT_SLIP)) continue;
      yield {
        at: element,
        message: `sustainable-power="${sustainablePower}" is far ${tooHigh ? 'above' : 'below'} the ${least} to ${most} mW that the actors draw, so they are ${tooHigh ? 'not throttled until well past the target' : 'throttled fully long before the target'}.`,
        hint: 'Write it, and the power of each level, in mW: 2.5 W is 2500.',
      };
    }
    for (const control of allocated) yield* risingPowers(config, control);
  },
};

const statedPowers = perName((config, control) =>
  governableLevels(config, control).flatMap(({ level, blocks }) => {
    const { element, power } = blocks[0]!;
    return power === undefined ? [] : [{ element, level, power }];
  }),
);

function* risingPowers(config: Config, control: string): Iterable<Problem> {
  const powers = statedPowers(config, control);
  for (const [index, { element, level, power }] of powers.entries()) {
    const lower = powers[index - 1];
    if (!lower || power <= lower.power) continue;
    yield {
      at: element,
      message: `Level ${level} of "${control}" draws ${power} mW, more than the ${lower.power} mW of level ${lower.level}, so the allocator skips it or throttles to it in vain.`,
      hint: 'Order the levels from the most power to the least.',
      mistake: control,
    };
  }
}
