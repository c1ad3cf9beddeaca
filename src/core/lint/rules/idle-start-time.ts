import { isDevice } from '../../config/resources.js';
import type { Rule } from '../rule.js';

export const idleStartTime: Rule = {
  code: 'idle-start-time',
  severity: 'warning',
  summary: 'A fan has a start-time but no start.',
  *check(config) {
    for (const { element, name, kind } of config.resources.filter(isDevice)) {
      if (!kind.readFan || !('start-time' in element.attributes) || 'start' in element.attributes) continue;
      yield {
        at: element,
        message: `"${name}" has a start-time but no start, so it gets no push when it is to start at a low duty.`,
        hint: 'Add start, the least duty that sets it turning. "thermanager calibrate" finds it.',
      };
    }
  },
};
