import type { Config, Resource, Watcher } from '../../config/types.js';
import { PER_DEGREE } from '../../config/units.js';
import { describeReading, sameScaleAs, unitOf, watchersBySensor } from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';
import { ROOM_TEMPERATURE } from '../sweep/room.js';

const OUTCOMES = {
  protect: 'gets all the cooling that a lost sensor does',
  hold: 'keeps whatever cooling it had last',
  release: 'has a lost sensor',
};

export const lostWhenCool: Rule = {
  code: 'lost-when-cool',
  severity: 'warning',
  summary: "A sensor's min or max shuts out room temperature.",
  *check(config) {
    for (const [sensor, [watcher]] of watchersBySensor(config)) {
      for (const resource of sameScaleAs(config, sensor)) yield* shutsOutRoom(config, resource, watcher!);
    }
  },
};

function* shutsOutRoom(config: Config, resource: Resource, { sensor, onLoss }: Watcher): Iterable<Problem> {
  const { element, name, min = -Infinity, max = Infinity } = resource;
  const unit = min <= max && (min > 0 || max < Infinity) ? unitOf(config, sensor) : undefined;
  if (!unit) return;
  const room = ROOM_TEMPERATURE * PER_DEGREE[unit];
  if (min <= room && max >= room) return;
  const beyond =
    min > room ? `below ${describeReading(config, sensor, min)}` : `above ${describeReading(config, sensor, max)}`;
  yield {
    at: element,
    message: `Every reading of "${name}" ${beyond} counts as a failed read. So a machine at rest in a cool room ${OUTCOMES[onLoss]}.`,
    hint: "min and max are for readings that cannot be true. Put them well outside all that can, in the sensor's own unit.",
    mistake: name,
  };
}
