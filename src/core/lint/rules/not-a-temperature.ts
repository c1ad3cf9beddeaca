import { changesUnit, isDevice, isInput, measureOfInput, pathOf, tellsOnlyOfStalls } from '../../config/resources.js';
import type { Config, Resource, Watcher } from '../../config/types.js';
import { formatReading } from '../../config/units.js';
import { holdsLimit } from '../../devices/file-names.js';
import { celsius, sameScaleAs, setPoints, watchersBySensor } from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';

/** In °C. As millidegrees, these are numbers that no speed, duty, frequency or charge is compared with. */
const WARM = { lowest: 30, highest: 125 };

export const notATemperature: Rule = {
  code: 'not-a-temperature',
  severity: 'warning',
  summary: 'Thresholds that are temperatures watch a reading that is none.',
  *check(config) {
    for (const [sensor, watchers] of watchersBySensor(config)) {
      if (tellsOnlyOfStalls(config, sensor)) yield* beyondOnAndOff(sensor, watchers);
      else yield* otherQuantities(config, sensor, watchers);
    }
  },
};

function* otherQuantities(config: Config, sensor: string, watchers: Watcher[]): Iterable<Problem> {
  const behind = sameScaleAs(config, sensor);
  const strangers = behind.filter((resource) => whatElse(resource) !== undefined);
  if (strangers.length === 0 || behind.some(changesUnit)) return;
  const points = watchers.flatMap(setPoints).filter(({ cools }) => cools);
  const areWarm = points.every(
    ({ value }) => celsius(value, 'mC') >= WARM.lowest && celsius(value, 'mC') <= WARM.highest,
  );
  const [first] = points.sort((a, b) => a.value - b.value);
  if (!first) return;
  for (const resource of strangers.filter((each) => areWarm || holdsLimit(pathOf(each) ?? ''))) {
    const meaning = areWarm ? ` as if that were ${formatReading(first.value, 'mC')}` : '';
    const problem = {
      message: `"${resource.name}" reads ${whatElse(resource)}, but line ${first.element.line} waits for it to reach ${first.value}${meaning}. The cooling does not follow the heat.`,
      hint: 'Watch a temperature, such as the channel temp1. "thermanager status" on the device lists them.',
      mistake: resource.name,
    };
    yield { at: resource.element, ...problem };
    // An output is rightly declared, and wrongly watched.
    if (isDevice(resource) && resource.kind.output?.quantity) yield { at: watchers[0]!.element, ...problem };
  }
}

function whatElse(resource: Resource): string | undefined {
  if (!isInput(resource) || resource.role === 'program') return undefined;
  if (holdsLimit(pathOf(resource) ?? '')) return 'a limit that is set, and no measurement';
  const { holds, seemsTemperature, isFanSpeed } = measureOfInput(resource);
  // Where only a name speaks against it, a declared unit has the last word.
  if (seemsTemperature || (holds !== 'other' && resource.unit)) return undefined;
  return isFanSpeed ? "a fan's speed" : 'something other than a temperature';
}

function* beyondOnAndOff(sensor: string, watchers: Watcher[]): Iterable<Problem> {
  for (const { element, attribute, value, cools } of watchers.flatMap(setPoints)) {
    if (!cools || attribute !== 'trigger' || value === 1) continue;
    yield {
      at: element,
      message: `"${sensor}" reads 1 while a fan is stalled and 0 otherwise, so the trigger ${value} is ${value > 1 ? 'never reached' : 'reached while the fans turn'}.`,
      hint: 'Write trigger="1" clear="0".',
    };
  }
}
