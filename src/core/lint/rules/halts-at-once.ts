import { ThresholdLadder } from '../../engine/thresholds.js';
import type { FirstStep } from '../machine/first-step.js';
import type { Rule } from '../rule.js';

export const haltsAtOnce: Rule<() => FirstStep> = {
  code: 'halts-at-once',
  severity: 'error',
  summary: 'With the present readings, the config powers the machine off.',
  *check(_config, firstStep) {
    for (const { policy, confirmedVotes, sensor, watcher } of firstStep().voters) {
      if (!(policy instanceof ThresholdLadder) || !policy.active) continue;
      const halting = policy.controls.find(
        (control, slot) => confirmedVotes[slot] === control.level && control.halts(control.level),
      );
      if (!halting) continue;
      const { element, isDefault, trigger } = policy.active;
      const reason = isDefault
        ? `The default threshold of "${watcher.sensor}" is in force now`
        : `"${watcher.sensor}" reads ${sensor?.value} now, which reaches the trigger ${trigger}`;
      yield {
        at: element,
        message: `${reason}, and level ${halting.level} of "${halting.name}" halts: the daemon would power the machine off as soon as it starts.`,
        hint: "Unless the machine really is overheating, give this halt a trigger in the sensor's own unit, well above its usual readings.",
      };
    }
  },
};
