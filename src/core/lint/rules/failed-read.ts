import { isProgramSensor } from '../../config/resources.js';
import { sentinelsOf } from '../../config/sentinels.js';
import type { Config, Resource } from '../../config/types.js';
import { Sensor } from '../../engine/sensor.js';
import { perConfig } from '../analysis/memo.js';
import { firstStep } from '../machine/first-step.js';
import { type Probe, readingsOf, type Run, type Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

const CONSEQUENCE = 'While that lasts, what watches it follows its on-loss.';

export const failedRead: Rule<Survey> = {
  code: 'failed-read',
  severity: 'error',
  summary: 'A sensor gives no usable reading now.',
  *check(config, survey) {
    for (const probe of [...survey.probes, ...survey.runs]) {
      const found = failureOf(config, probe);
      if (!found) continue;
      yield {
        at: probe.resource.element,
        message: `"${probe.resource.name}" cannot be read now${'use' in probe ? ` from ${probe.file!.path}` : ''}: ${found.cause}. ${CONSEQUENCE}`,
        hint: found.hint,
      };
    }
    for (const { resource, raw, isOutOfRange } of firstStep(config, readingsOf(survey)).sensors.derived) {
      if (!isOutOfRange) continue;
      const { cause, hint } = outOfRange(resource, raw);
      yield {
        at: resource.element,
        message: `"${resource.name}" has no usable reading now: ${cause}. ${CONSEQUENCE}`,
        hint,
      };
    }
  },
};

const sentinels = perConfig(sentinelsOf);

function failureOf(config: Config, { resource, reading }: Probe | Run): { cause: string; hint: string } | undefined {
  if (!reading) return undefined;
  if ('failure' in reading) return { cause: reading.failure, hint: hintFor(resource, reading.code) };
  if (new Sensor(resource, sentinels(config).get(resource.name)).isValid(reading.value)) return undefined;
  return outOfRange(resource, reading.value);
}

function hintFor(resource: Resource, code: string | undefined): string {
  if (isProgramSensor(resource))
    return 'Run it by hand, as root. It must print a number and exit with 0 within its timeout.';
  if (code === 'EACCES') return 'Check again as root, which the daemon is.';
  if (code === 'ESTALE') return 'Check that the program that writes it is running, and that the clock is right.';
  return 'Check the type and the path, and that the device is switched on.';
}

function outOfRange(resource: Resource, value: number): { cause: string; hint: string } {
  const { min = -Infinity, max = Infinity } = resource;
  const hint = "Check that min and max are in the sensor's own unit.";
  if (value > max) return { cause: `it reads ${value}, above its max of ${max}`, hint };
  if (value < min) return { cause: `it reads ${value}, below its min of ${min}`, hint };
  return {
    cause: `it reads ${value}, which stands for "invalid"`,
    hint: 'Use a sensor that is connected and switched on.',
  };
}
