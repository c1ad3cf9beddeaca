import { isDevice } from '../../config/resources.js';
import type { Resource } from '../../config/types.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { valuesOf } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { exitValue, plainInteger } from '../analysis/outputs.js';
import type { Problem, Rule } from '../rule.js';

/** Nothing unless this driver switches its fan off at a duty which is not 0. */
export function stoppedBy(duty: number, output: string, driver: string | undefined): Omit<Problem, 'at'> | undefined {
  const { lowestTurningDuty } = driverNamed(driver);
  if (!(duty > 0 && duty < lowestTurningDuty)) return undefined;
  return {
    message: `The duty ${duty} stops the fan "${output}": ${driver} switches it off below ${lowestTurningDuty}.`,
    hint: `Write ${lowestTurningDuty} or more, or 0 if it is meant to stand.`,
    mistake: output,
  };
}

export function driverInConfig(output: Resource): string | undefined {
  return isDevice(output) ? output.kind.output?.driverIn?.(output.selector) : undefined;
}

export const stoppingDuty: Rule = {
  code: 'stopping-duty',
  severity: 'warning',
  summary: 'A duty is not 0, but the driver stops the fan at it.',
  *check(config) {
    const values = [...config.controls.flatMap(valuesOf), ...config.resources.flatMap(exitValue)];
    for (const { element, resource, text } of values) {
      for (const output of outputsOf(config, resource)) {
        const problem = stoppedBy(plainInteger(text), output.name, driverInConfig(output));
        if (problem) yield { at: element, ...problem };
      }
    }
  },
};
