import { ASLEEP } from '../../devices/gpu-sleep.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const sleepingGpu: Rule<Survey> = {
  code: 'sleeping-gpu',
  severity: 'note',
  summary: "A sensor's GPU is asleep, so its reading is unchecked.",
  *check(_config, { probes }) {
    for (const { resource, reading } of probes) {
      if (!reading || !('value' in reading) || reading.value !== ASLEEP) continue;
      yield {
        at: resource.element,
        message: `The GPU of "${resource.name}" is asleep, and was not woken. It counts as cold until it wakes.`,
        hint: 'To check its reading too, validate again while something uses the GPU.',
      };
    }
  },
};
