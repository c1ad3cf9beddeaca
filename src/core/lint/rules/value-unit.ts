import type { QuantityName } from '../../devices/output-rules.js';
import { liftsCap, measuredValues, plainInteger } from '../analysis/outputs.js';
import type { Rule } from '../rule.js';

interface Scale {
  unit: string;
  /** What real hardware takes, in that unit. */
  lowest: number;
  highest: number;
  example: string;
}

const SCALES: Partial<Record<QuantityName, Scale>> = {
  'cpu-frequency': { unit: 'kHz', lowest: 1e4, highest: 1e7, example: '1.2 GHz is 1200000' },
  'device-frequency': { unit: 'Hz', lowest: 5e6, highest: 2e10, example: '600 MHz is 600000000' },
  'power-limit': { unit: 'microwatts', lowest: 5e5, highest: 5e9, example: '15 W is 15000000' },
};

export const valueUnit: Rule = {
  code: 'value-unit',
  severity: 'warning',
  summary: 'A frequency or a power limit looks to be in the wrong unit.',
  *check(config) {
    for (const { element, resource, text, quantity } of measuredValues(config)) {
      const [scale, value] = [SCALES[quantity.name], plainInteger(text)];
      if (!scale || !(value >= 0) || liftsCap(quantity, value)) continue;
      if (value >= scale.lowest && value <= scale.highest) continue;
      const tooLow = value < scale.lowest;
      const outcome = tooLow
        ? 'far below any hardware: it runs as slowly as it can'
        : 'far above any hardware: it limits nothing';
      yield {
        at: element,
        message: `"${resource}" counts in ${scale.unit}, so ${value} is ${outcome}.`,
        hint: `Write it in ${scale.unit}: ${scale.example}.`,
        mistake: `${resource} ${tooLow}`,
      };
    }
  },
};
