import { exposureOf, isRoot } from '../system/platform.js';
import type { CaptureProgram } from '../system/programs.js';
import { isProgramSensor } from './resources.js';
import type { Config } from './types.js';

/** The means to run the programs that are a config's sensors, or why they are not run. */
export type ProgramAccess = { capture: CaptureProgram; refusal?: undefined } | { capture?: undefined; refusal: string };

export interface ProgramPolicy {
  capture: CaptureProgram;
  /** Nobody named the config, so whoever filled the working directory would choose the programs. */
  wasMerelyFound: boolean;
}

export const NO_PROGRAMS: ProgramAccess = { refusal: 'programs are not run here' };

/** How others could make root run what they like through this config's sensors. A copied tree is exempt. */
export function sensorExposureOf({ source }: Config, root: string | undefined): string | undefined {
  return isRoot() && !root ? exposureOf(source.file) : undefined;
}

export function programAccessFor(config: Config, root: string | undefined, policy: ProgramPolicy): ProgramAccess {
  const { file } = config.source;
  if (policy.wasMerelyFound) {
    return { refusal: `${file} was only found in the working directory. Name it with --config to run its programs` };
  }
  const exposure = config.resources.some(isProgramSensor) && sensorExposureOf(config, root);
  return exposure ? { refusal: `root runs no program of ${file}, because ${exposure}` } : { capture: policy.capture };
}
