import { isDevice } from '../../config/resources.js';
import { driverNamed } from '../../devices/drivers/index.js';
import type { Rule } from '../rule.js';
import { driverInConfig } from './stopping-duty.js';

export const ignoredInversion: Rule = {
  code: 'ignored-inversion',
  severity: 'warning',
  summary: 'A fan is inverted, but its driver takes speeds.',
  *check(config) {
    for (const resource of config.resources.filter(isDevice)) {
      const chip = driverInConfig(resource);
      const driver = driverNamed(chip);
      if (resource.selector.inverted === undefined || !(driver.isNeverInverted || driver.fanFiles)) continue;
      const when = driver.isNeverInverted
        ? `: ${chip} sets a speed`
        : ` where ${chip} takes a fan curve in place of a duty`;
      yield {
        at: resource.element,
        message: `"${resource.name}" is inverted, which has no effect${when}, so a higher value is faster already.`,
        hint: 'Remove inverted.',
      };
    }
  },
};
