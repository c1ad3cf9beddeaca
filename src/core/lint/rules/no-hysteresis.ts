import { isDerived } from '../../config/resources.js';
import { bandsOf } from '../analysis/bands.js';
import { perName } from '../analysis/memo.js';
import { isTemperature, sameScaleAs } from '../analysis/scale.js';
import type { Rule } from '../rule.js';

export const noHysteresis: Rule = {
  code: 'no-hysteresis',
  severity: 'warning',
  summary: 'A clear equals its trigger.',
  *check(config) {
    for (const { element, watcher, trigger, clear, cools, controls } of bandsOf(config)) {
      const { sensor, type } = watcher;
      if (clear !== trigger || trigger <= 0 || !cools || !isNoisy(config, sensor)) continue;
      // A hold keeps the level through such wavering.
      if (controls.length > 0 && controls.every((name) => config.controlByName.get(name)?.hold)) continue;
      // These two move in steps and at their own period, and the kernel runs them without hysteresis too.
      if ((type === 'step-wise' || type === 'fair-share') && !('clear' in element.attributes)) continue;
      yield {
        at: element,
        message: `This sets and resets at the same reading. When "${sensor}" wavers between ${trigger - 1} and ${trigger}, the cooling switches at every read.`,
        hint: 'Put the clear a few degrees below the trigger.',
        mistake: sensor,
      };
    }
  },
};

/** A deadband gives hysteresis of its own. */
const isNoisy = perName(
  (config, sensor) =>
    isTemperature(config, sensor) &&
    !sameScaleAs(config, sensor).some((each) => isDerived(each) && each.kind.hasHysteresis?.(each.settings)),
);
