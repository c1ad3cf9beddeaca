import { handsBack, quantityOf } from '../../config/resources.js';
import type { Config, Value } from '../../config/types.js';
import { AUTO, clampedValue, type Quantity, type QuantityName } from '../../devices/output-rules.js';
import { nearest } from '../../text/nearest.js';
import { parseCInteger } from '../../text/numbers.js';
import { outputsOf } from '../analysis/graph.js';
import { exitValue, measuredValues, plainInteger, quantitiesBehind } from '../analysis/outputs.js';
import type { Rule } from '../rule.js';

const HIGHEST_DUTY = 255;
const EXIT_KEYWORDS = ['restore', 'keep'];
const EXPECTED: Record<QuantityName, string> = {
  'cpu-frequency': 'a frequency, as a whole number of kHz',
  'device-frequency': 'a frequency, as a whole number of Hz',
  'power-limit': 'a power, as a whole number of microwatts',
  duty: `a duty, as a whole number from 0 to ${HIGHEST_DUTY}`,
  'cooling-state': 'a state, as a whole number from 0 up',
};

export const invalidValue: Rule = {
  code: 'invalid-value',
  severity: 'error',
  summary: 'A frequency, power limit, duty or cooling state is one that no device takes.',
  *check(config) {
    for (const value of measuredValues(config)) {
      const { element, resource, text, quantity } = value;
      if (isAcceptable(text, quantity) || isValidAuto(config, value)) continue;
      yield {
        at: element,
        message: `"${resource}" does not take the value "${text}", so ${outcomeOf(config, value, quantity)}.`,
        // One wrong end of a range spoils many of its levels.
        mistake: element.name === 'levels' ? `${element.start}` : undefined,
        hint: autoHint(value) ?? exitHint(text) ?? `Write ${EXPECTED[quantity.name]}.`,
      };
    }
    for (const { element, resource, text } of config.resources.flatMap(exitValue)) {
      const hint = exitHint(text);
      if (hint === undefined || quantitiesBehind(config, resource).length > 0) continue;
      yield {
        at: element,
        message: `on-exit="${text}" is not a keyword, so that text is written to "${resource}" on exit.`,
        hint,
      };
    }
  },
};

/** The daemon brings a number into the range of a fan or a cooling device. A plain file gets it as it is. */
function outcomeOf(config: Config, { resource, text }: Value, quantity: Quantity): string {
  const isStepped = quantity.name === 'duty' || quantity.name === 'cooling-state';
  if (!isStepped || !Number.isFinite(Number(text))) return 'the write fails and the output stays as it was';
  const outputs = outputsOf(config, resource).filter((output) => quantityOf(output) === quantity);
  if (!outputs.every((output) => handsBack(output, AUTO)))
    return 'its driver either refuses it or cuts it to its range';
  const written = Number(clampedValue(text, quantity.name === 'duty' ? HIGHEST_DUTY : Infinity));
  return `it is ${Math.round(Number(text)) === written ? 'taken as' : 'cut to'} ${written}`;
}

function isAcceptable(text: string, quantity: Quantity): boolean {
  const asC = parseCInteger(text);
  const value = quantity.name === 'cpu-frequency' && asC.whole ? asC.value : plainInteger(text);
  return value >= 0 && (quantity.name !== 'duty' || value <= HIGHEST_DUTY);
}

/** A plain file gets the word as text, which one that holds a number refuses. */
function isValidAuto(config: Config, value: Value): boolean {
  if (value.text !== AUTO) return false;
  return outputsOf(config, value.resource).every((output) => !quantityOf(output) || handsBack(output, AUTO));
}

function autoHint(value: Value): string | undefined {
  if (value.text.toLowerCase() !== AUTO) return undefined;
  if (value.text !== AUTO) return `Did you mean "${AUTO}"?`;
  return `A plain file gets "${AUTO}" as text. Declare the device by its own type, such as pwm or cpufreq, to have it handed back.`;
}

function exitHint(text: string): string | undefined {
  const keyword = nearest(text, EXIT_KEYWORDS);
  return keyword && `Did you mean on-exit="${keyword}"?`;
}
