import { excludeEachOther } from '../../config/conditions.js';
import { groupBy } from '../../base/group-by.js';
import { describeReading } from '../analysis/scale.js';
import { turnsOf } from '../analysis/sweep.js';
import type { Rule } from '../rule.js';

export const targetAboveHalt: Rule = {
  code: 'target-above-halt',
  severity: 'warning',
  summary: 'A governor aims for a reading at which the machine is already powered off.',
  *check(config) {
    const halts = turnsOf(config).filter(
      ({ rising, to, haltDelay }) => rising && !to?.isDefault && haltDelay !== undefined,
    );
    const haltsBySensor = groupBy(
      halts.toSorted((a, b) => a.reading - b.reading),
      ({ sensor }) => sensor,
    );
    for (const governor of config.governors) {
      const { element, sensor } = governor;
      const aim = 'target' in governor ? governor.target : 'trigger' in governor ? governor.trigger : -Infinity;
      const halt = haltsBySensor.get(sensor)?.find(({ when }) => !excludeEachOther(when, governor.when));
      if (!halt || aim < halt.reading) continue;
      yield {
        at: element,
        message: `This governor lets "${sensor}" rise to ${describeReading(config, sensor, aim)}, but the threshold on line ${halt.to!.element.line} powers the machine off at ${halt.reading}.`,
        hint: 'Keep the governor at least 10 °C below the halt.',
      };
    }
  },
};
