import { isChipFan } from '../../config/resources.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const undrivenFan: Rule<Survey> = {
  code: 'undriven-fan',
  severity: 'warning',
  summary: 'Driving one fan takes another from its firmware, which the config does not drive.',
  *check(_config, { probes }) {
    const driven = new Set(probes.flatMap(({ use, file }) => (use === 'write' && file ? [file.realPath] : [])));
    for (const { resource, notes } of probes) {
      const fate = isChipFan(resource)
        ? 'follows the fastest driven one, whatever it cools'
        : 'stays at the speed that it had, even if it stood';
      for (const { channel, realPath } of notes?.takenTogether ?? []) {
        if (driven.has(realPath)) continue;
        yield {
          at: resource.element,
          message: `Driving "${resource.name}" takes ${channel} from the firmware too. That fan then ${fate}.`,
          hint: `Drive ${channel} as well, by the temperature of what it cools.`,
          mistake: realPath,
        };
      }
    }
  },
};
