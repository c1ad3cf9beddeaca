import { fansBehind, isStallSensor, writtenResources } from '../../config/resources.js';
import type { Config, StallResource } from '../../config/types.js';
import { NO_TACHOMETER } from '../../devices/fan-settings.js';
import { drivenControls } from '../analysis/controls.js';
import { perConfig } from '../analysis/memo.js';
import type { Problem, Rule } from '../rule.js';

export const neverStalls: Rule = {
  code: 'never-stalls',
  severity: 'error',
  summary: 'A stalled sensor watches something whose stall cannot be seen.',
  *check(config) {
    for (const sensor of [...config.resourceByName.values()].filter(isStallSensor)) {
      // A name that stands for nothing is another rule's.
      if (config.resourceByName.has(sensor.fanName)) yield* blindSpots(config, sensor);
    }
  },
};

const drivenOutputs = perConfig((config) => new Set(writtenResources(config, drivenControls(config))));

function* blindSpots(config: Config, sensor: StallResource): Generator<Problem> {
  const { element: at, name, fanName } = sensor;
  const fans = fansBehind(config, sensor);
  if (fans.length === 0) {
    yield {
      at,
      message: `"${fanName}" is no fan, so "${name}" always reads 0.`,
      hint: 'Name a pwm resource, or an alias or a union of those.',
    };
  }
  for (const fan of fans) {
    const outcome = fans.length > 1 ? `"${name}" never tells of its stall` : `"${name}" always reads 0`;
    if (fan.fan?.tach === NO_TACHOMETER) {
      yield {
        at,
        message: `"${fan.name}" has tach="${NO_TACHOMETER}", so ${outcome}.`,
        hint: 'Name its tachometer, which "thermanager calibrate" finds, or leave this fan out.',
      };
    } else if (!drivenOutputs(config).has(fan)) {
      yield {
        at,
        message: `Nothing drives "${fan.name}", and only a driven fan can stall, so ${outcome}.`,
        hint: 'Drive it from a control, or put a threshold on its speed, as a hwmon resource with a channel such as fan1.',
      };
    }
  }
}
