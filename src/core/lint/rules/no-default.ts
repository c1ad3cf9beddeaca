import type { Threshold } from '../../config/types.js';
import { asksForCooling, celsius, COLDEST_USUAL, describeReading, unitOf } from '../analysis/scale.js';
import type { Rule } from '../rule.js';

export const noDefault: Rule = {
  code: 'no-default',
  severity: 'warning',
  summary: 'A configuration has no default threshold.',
  *check(config) {
    const governed = new Set(config.governors.flatMap(({ actors }) => actors.map(({ control }) => control)));
    for (const { element, sensor, thresholds } of config.configurations) {
      // A backstop needs no default, since its governor votes from the first reading.
      if (thresholds.every(({ votes }) => votes.every(({ control }) => governed.has(control)))) continue;
      const unit = unitOf(config, sensor);
      const isAlwaysSet = ({ trigger }: Threshold) =>
        trigger <= 0 || (unit !== undefined && celsius(trigger, unit) <= COLDEST_USUAL);
      const [lowest] = thresholds.toSorted((a, b) => a.trigger - b.trigger);
      // A lowest threshold that is always set, or that asks for nothing, does a default's work.
      if (!lowest || isAlwaysSet(lowest) || !asksForCooling(lowest)) continue;
      yield {
        at: element,
        message: `There is no default threshold, so nothing votes until "${sensor}" reaches ${describeReading(config, sensor, lowest.trigger)}, and level 0 is not written at start. Sony's daemon also keeps its last vote for good after it has cooled.`,
        hint: `Add <threshold><mitigation name="${lowest.votes[0]!.control}" level="off"/></threshold>.`,
      };
    }
  },
};
