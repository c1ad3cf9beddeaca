import type { Finding } from '../../config/finding.js';
import type { ProgramAccess } from '../../config/program-trust.js';
import type { Config } from '../../config/types.js';
import type { Sysfs } from '../../system/sysfs.js';
import { applyRules } from '../apply.js';
import { checkReadings } from '../readings.js';
import type { Rule } from '../rule.js';
import { adjustedValue } from '../rules/adjusted-value.js';
import { ambiguousDevice } from '../rules/ambiguous-device.js';
import { contestedFan } from '../rules/contested-fan.js';
import { disabledLimit } from '../rules/disabled-limit.js';
import { failedRead } from '../rules/failed-read.js';
import { linkedOutput } from '../rules/linked-output.js';
import { missingDevice } from '../rules/missing-device.js';
import { missingProgram } from '../rules/missing-program.js';
import { noAccess } from '../rules/no-access.js';
import { noCoolingStates } from '../rules/no-cooling-states.js';
import { offsetSensor } from '../rules/offset-sensor.js';
import { programNotRun } from '../rules/program-not-run.js';
import { sleepingGpu } from '../rules/sleeping-gpu.js';
import { rejectedValue } from '../rules/rejected-value.js';
import { undrivableFan } from '../rules/undrivable-fan.js';
import { undrivenFan } from '../rules/undriven-fan.js';
import { unknownChoice } from '../rules/unknown-choice.js';
import { unsafeExec } from '../rules/unsafe-exec.js';
import { readingsOf, type Survey, surveyMachine } from './survey.js';

export const MACHINE_RULES: Rule<Survey>[] = [
  missingDevice,
  ambiguousDevice,
  noAccess,
  failedRead,
  noCoolingStates,
  rejectedValue,
  adjustedValue,
  undrivableFan,
  contestedFan,
  undrivenFan,
  unknownChoice,
  disabledLimit,
  offsetSensor,
  linkedOutput,
  missingProgram,
  unsafeExec,
  programNotRun,
  sleepingGpu,
];

/** The mistakes that only this machine shows. It is read, and never written. */
export async function checkMachine(config: Config, sysfs: Sysfs, access?: ProgramAccess): Promise<Finding[]> {
  const survey = await surveyMachine(config, sysfs, access);
  return [...applyRules(MACHINE_RULES, config, survey), ...checkReadings(config, readingsOf(survey))];
}
