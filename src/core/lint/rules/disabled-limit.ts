import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const disabledLimit: Rule<Survey> = {
  code: 'disabled-limit',
  severity: 'warning',
  summary: 'A power limit is switched off, or locked by the firmware.',
  *check(_config, { probes }) {
    for (const { resource, notes } of probes) {
      if (!notes?.isLimitOff) continue;
      const isEnabledByDaemon = resource.kind.output?.quantity !== undefined;
      const outcome = isEnabledByDaemon
        ? 'The daemon switches it on, but a locked one cools nothing, and only a write can tell'
        : 'A plain file is not switched on, so it cools nothing';
      yield {
        at: resource.element,
        message: `The power limit "${resource.name}" reads as not enabled, so it is off or the firmware has locked it. ${outcome}.`,
        hint: isEnabledByDaemon
          ? 'Look for "locked" in the daemon\'s log. If it is there, unlock the limit in the firmware\'s setup, or cap the frequency instead.'
          : 'Use type="powercap" with the directory, which switches it on and hands that back.',
      };
    }
  },
};
