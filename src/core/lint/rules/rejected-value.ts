import { USUAL_DRIVER } from '../../devices/driver.js';
import type { Survey } from '../machine/survey.js';
import { limitedWrites } from '../machine/writes.js';
import type { Rule } from '../rule.js';

export const rejectedValue: Rule<Survey> = {
  code: 'rejected-value',
  severity: 'error',
  summary: 'A cooling state or a duty is beyond what the device has.',
  *check(config, survey) {
    for (const { element, output, number, limits } of limitedWrites(config, survey)) {
      const { quantity, driver, highest } = limits;
      if (!(number > highest) || highest === 0) continue;
      if (quantity.name === 'cooling-state') {
        yield {
          at: element,
          message: `"${output}" has no state ${number}: its max_state is ${highest}, and it can cool no more than that.`,
          hint: `Write states from 0 to ${highest}.`,
          mistake: output,
        };
      } else if (quantity.name === 'duty' && highest < USUAL_DRIVER.fullDuty) {
        yield {
          at: element,
          message: `"${output}" is driven by ${driver}, whose duty runs from 0 to ${highest}. ${number} is beyond that, so the fan is at full speed from ${highest} on.`,
          hint: `Write duties from 0 to ${highest}.`,
          mistake: output,
        };
      }
    }
  },
};
