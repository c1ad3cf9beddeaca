import { isDevice, isWritable, resourcesBehind } from '../../config/resources.js';
import { valuesOf } from '../analysis/controls.js';
import { perName } from '../analysis/memo.js';
import type { Rule } from '../rule.js';

export const readOnlyWrite: Rule = {
  code: 'read-only-write',
  severity: 'error',
  summary: 'A value is written to something that is read-only.',
  *check(config) {
    for (const { element, resource } of config.controls.flatMap(valuesOf)) {
      const target = firstReadOnly(config, resource);
      if (!target) continue;
      const subject = target.name === resource ? `"${resource}"` : `"${target.name}", behind "${resource}",`;
      const writableForm = isDevice(target) && target.kind.writableForm;
      yield {
        at: element,
        message: `${subject} is of type ${target.type}, which is read-only, so this value never reaches it.`,
        hint: writableForm
          ? `If the file takes values, declare it with type="${writableForm}".`
          : 'Write to an output, such as a sysfs, cpufreq or pwm resource.',
      };
    }
  },
};

const firstReadOnly = perName((config, name) =>
  resourcesBehind(config, name, isWritable).find((resource) => resource.role !== 'unknown' && !isWritable(resource)),
);
