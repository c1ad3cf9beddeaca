import type { Config } from '../../config/types.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { liftsCap } from '../analysis/outputs.js';
import type { Survey } from '../machine/survey.js';
import { type LimitedWrite, limitedWrites } from '../machine/writes.js';
import type { Problem, Rule } from '../rule.js';
import { driverInConfig, stoppedBy } from './stopping-duty.js';

type Adjustment = Omit<Problem, 'at'> | undefined;

export const adjustedValue: Rule<Survey> = {
  code: 'adjusted-value',
  severity: 'warning',
  summary: 'The device would clamp or round a value.',
  *check(config, survey) {
    for (const write of limitedWrites(config, survey)) {
      const adjustment = adjustmentOf(config, write);
      if (adjustment) yield { at: write.element, ...adjustment };
    }
  },
};

function adjustmentOf(config: Config, write: LimitedWrite): Adjustment {
  if (liftsCap(write.limits.quantity, write.number)) return undefined;
  switch (write.limits.quantity.name) {
    case 'cpu-frequency':
      return frequency(write, 'kHz');
    case 'device-frequency':
      return frequency(write, 'Hz');
    case 'power-limit':
      return power(write);
    case 'cooling-state':
      return cutState(write);
    case 'duty':
      // Where the config names the chip, this is found without a machine.
      return driverInConfig(config.resourceByName.get(write.output)!) === undefined
        ? stoppedBy(write.number, write.output, write.limits.driver)
        : undefined;
  }
}

function frequency({ element, resource, output, number, limits }: LimitedWrite, unit: string): Adjustment {
  const { lowest, highest, steps } = limits;
  if (number < lowest || number > highest) {
    const outcome = number < lowest ? `it runs at its lowest, ${lowest}` : 'it caps nothing';
    return {
      message: `${number} is outside the ${lowest} to ${highest} ${unit} of "${output}", so ${outcome}.`,
      hint: `Write a frequency in that range, in ${unit}.`,
      mistake: `${resource} ${number < lowest}`,
    };
  }
  const [below, above] = [steps.findLast((step) => step <= number), steps.find((step) => step >= number)];
  // The table leaves out boost steps, and evenly spaced levels are not meant to meet it.
  if (below === undefined || above === undefined || below === number || element.name === 'levels') return undefined;
  return {
    message: `"${output}" has no step of ${number} ${unit}, so it is capped at ${below}.`,
    hint: `Write ${below} or ${above}, the steps on either side.`,
    mistake: `${resource} step`,
  };
}

/** Firmware itself sets limits above the rated power, so at level 0 that is no mistake. */
function power({ output, number, level, limits: { highest } }: LimitedWrite): Adjustment {
  if (level === 0 || !(number > highest)) return undefined;
  return {
    message: `Level ${level} limits "${output}" to ${number} microwatts, above its rated ${highest}, so it may cool nothing.`,
    hint: `Write a limit below ${highest}.`,
    mistake: output,
  };
}

function cutState({ output, number, limits: { driver, highest } }: LimitedWrite): Adjustment {
  const { stateLimit } = driverNamed(driver);
  if (!stateLimit || number <= stateLimit.state || number > highest) return undefined;
  return {
    message: `${driver} cuts the ${number} for "${output}" to ${stateLimit.state - 1}, unless its ${stateLimit.option} option is raised, so this level cools no more than that.`,
    hint: `Write states up to ${stateLimit.state - 1}.`,
    mistake: output,
  };
}
