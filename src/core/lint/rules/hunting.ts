import type { Config, Governor } from '../../config/types.js';
import { formatReading, PER_DEGREE } from '../../config/units.js';
import { bandsOf } from '../analysis/bands.js';
import { governableLevels } from '../analysis/controls.js';
import { demandsOf, hasStrayNumber } from '../analysis/demands.js';
import { perName } from '../analysis/memo.js';
import { describeReading, unitOf, watchersBySensor } from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';

/** In °C: less than the smallest step of most sensors. */
const NOISE = 0.1;
/** In percent of the levels for each °C: all of them within half a degree. */
const WILDEST_GAIN = 200;

export const hunting: Rule = {
  code: 'hunting',
  severity: 'warning',
  summary: "A hysteresis is smaller than a sensor's noise, or a gain turns that noise into full swings.",
  *check(config) {
    for (const { element, watcher, trigger, clear = -Infinity, cools } of bandsOf(config)) {
      // A clear of one less is how "below the trigger" is written.
      if (!cools || trigger - clear <= 1 || !isNoise(config, watcher.sensor, trigger - clear)) continue;
      yield { at: element, ...tooNarrow(config, watcher.sensor, trigger - clear, trigger) };
    }
    for (const governor of config.governors) yield* [...narrowCurve(config, governor), ...wildGains(config, governor)];
  },
};

const isInDoubt = perName((config, sensor) =>
  watchersBySensor(config)
    .get(sensor)!
    .some((watcher) => hasStrayNumber(config, watcher)),
);

function isNoise(config: Config, sensor: string, gap: number): boolean {
  const unit = unitOf(config, sensor);
  return unit !== undefined && gap > 0 && gap < NOISE * PER_DEGREE[unit] && !isInDoubt(config, sensor);
}

function tooNarrow(config: Config, sensor: string, gap: number, reading: number): Omit<Problem, 'at'> {
  const unit = unitOf(config, sensor)!;
  return {
    message: `A hysteresis of ${gap} is ${formatReading(gap, unit)}, less than a sensor's noise. When "${sensor}" wavers around ${describeReading(config, sensor, reading)}, the cooling keeps switching.`,
    hint: `It is in the sensor's own unit: 3 °C is ${3 * PER_DEGREE[unit]}.`,
    mistake: sensor,
  };
}

function* narrowCurve(config: Config, governor: Governor): Iterable<Problem> {
  if (governor.type !== 'curve') return;
  const { element, sensor, hysteresis = 0 } = governor;
  const first = isNoise(config, sensor, hysteresis) ? demandsOf(config, governor)[0] : undefined;
  if (first) yield { at: element, ...tooNarrow(config, sensor, hysteresis, first.value) };
}

function* wildGains(config: Config, governor: Governor): Iterable<Problem> {
  if (governor.type !== 'pid') return;
  const { element, sensor, target, kp = 0, ki = 0, period, actors } = governor;
  const gain = Math.max(kp, ki * Math.min(1, period));
  if (gain < WILDEST_GAIN || !unitOf(config, sensor)) return;
  if (actors.every(({ control }) => governableLevels(config, control).length <= 2)) return;
  yield {
    at: element,
    message: `When "${sensor}" wavers by ${Number((100 / gain).toPrecision(2))} °C around ${describeReading(config, sensor, target)}, this governor swings between no cooling and all of it.`,
    hint: "Gains are in percent for each °C, whatever the sensor's unit. Leave them out, to use the defaults.",
  };
}
