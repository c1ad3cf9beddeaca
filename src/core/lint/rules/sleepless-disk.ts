import { isDevice } from '../../config/resources.js';
import { driverNamed } from '../../devices/drivers/index.js';
import type { Rule } from '../rule.js';

/** In seconds. Hardly any disk is set to spin down within half of this. */
const SHORTEST_INTERVAL = 60;

export const sleeplessDisk: Rule = {
  code: 'sleepless-disk',
  severity: 'warning',
  summary: "A disk's temperature is read so often that it may never spin down.",
  *check(config) {
    for (const { element, name, selector, interval } of config.resources.filter(isDevice)) {
      if (!driverNamed(selector.chip).readingKeepsDiskAwake || (interval ?? 0) >= SHORTEST_INTERVAL) continue;
      yield {
        at: element,
        message: `"${name}" is read every ${interval ?? 2} s${interval === undefined ? ' or sooner' : ''}. Each reading is a command to the disk, which may keep it awake.`,
        hint: 'Give it an interval above twice its spin-down time, such as interval="30min", or interval="1min" if it never spins down.',
        mistake: selector.chip,
      };
    }
  },
};
