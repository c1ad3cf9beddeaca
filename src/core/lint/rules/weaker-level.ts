import type { Config, Value } from '../../config/types.js';
import { AUTO } from '../../devices/output-rules.js';
import { handsBackFan } from '../../engine/auto.js';
import { drivenControls, usedLevels } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { onlyHandsBack, plainInteger, quantitiesBehind } from '../analysis/outputs.js';
import type { Rule } from '../rule.js';

export const weakerLevel: Rule = {
  code: 'weaker-level',
  severity: 'warning',
  summary: 'A higher level writes a value that cools less than the level below it.',
  followsFrom: ['invalid-value', 'value-unit'],
  *check(config) {
    for (const { name } of drivenControls(config)) {
      const below = new Map<string, Value & { level: number; strength: number }>();
      for (const { level, values } of usedLevels(config, name)) {
        // Of two values for one resource, the later stands.
        for (const value of new Map(values.map((each) => [each.resource, each])).values()) {
          const { element, resource, text } = value;
          // Nobody knows how fast the firmware will run a fan, so the speeds on either side are compared.
          if (text === AUTO && outputsOf(config, resource).some((output) => handsBackFan(output, text, level)))
            continue;
          const [lower, strength] = [below.get(resource), strengthOf(config, value)];
          below.set(resource, { ...value, level, strength });
          if (!lower || !(strength < lower.strength)) continue;
          yield {
            at: element,
            message: `Level ${level} of "${name}" writes ${text} to "${resource}", which cools less than the ${lower.text} of level ${lower.level}. The higher level wins, so more heat brings less cooling.`,
            hint: 'Order the levels from the least cooling to the most, and look for a missing or extra digit.',
            mistake: `${name} ${resource}`,
            causes: [element, lower.element],
          };
        }
      }
    }
  },
};

/** Greater for a value that cools more. NaN where that cannot be told. */
function strengthOf(config: Config, value: Value): number {
  const [quantity, other] = quantitiesBehind(config, value.resource);
  if (!quantity || other) return NaN;
  if (!onlyHandsBack(config, value)) return quantity.cooling(plainInteger(value.text));
  // A released throttle is at state 0, and a lifted cap is none.
  return quantity.name === 'cooling-state' ? 0 : -Infinity;
}
