import { describeCondition } from '../../config/conditions.js';
import { inputsBehind, measureOfInput, tellsOnlyOfStalls, watchersOf } from '../../config/resources.js';
import type { Condition, Config } from '../../config/types.js';
import { holdsOnOrOff } from '../../devices/file-names.js';
import { rangeOf } from '../analysis/graph.js';
import { sameScaleAs } from '../analysis/scale.js';
import type { Rule } from '../rule.js';

export const idleCondition: Rule = {
  code: 'idle-condition',
  severity: 'warning',
  summary: 'A when waits for a value that its resource never or hardly ever has.',
  *check(config) {
    for (const { element, sensor, when } of watchersOf(config)) {
      const reason = when && whyIdle(config, when);
      if (!reason) continue;
      yield {
        at: element,
        message: `This votes only while ${describeCondition(when)}, but "${when.resource}" ${reason}. So it does not act, however hot "${sensor}" gets.`,
        hint: '"is" compares for equality, and suits a switch or a profile number. For "above", use a threshold.',
      };
    }
  },
};

function whyIdle(config: Config, { resource, is }: Condition): string | undefined {
  const { min, max } = rangeOf(config, resource);
  if (min <= max && (is < min || is > max)) return `counts ${is} as a failed read, and no good reading matches`;
  const inputs = inputsBehind(config, resource);
  const unconverted = new Set(sameScaleAs(config, resource));
  if (inputs.length === 0 || !inputs.every((input) => unconverted.has(input))) return undefined;
  const isSwitch =
    tellsOnlyOfStalls(config, resource) ||
    inputs.every((input) => 'selector' in input && holdsOnOrOff(input.selector.path ?? ''));
  if (isSwitch && is !== 0 && is !== 1) return 'reads only 0 or 1';
  const isHeat = inputs
    .map(measureOfInput)
    .every(({ holds, seemsTemperature }) => holds === 'kernel-temperature' && seemsTemperature);
  return isHeat ? 'is a temperature, which has that very value only in passing' : undefined;
}
