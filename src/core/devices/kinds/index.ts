import type { Kind } from '../kind.js';
import { alias } from './alias.js';
import { command } from './command.js';
import { coolingDevice } from './cooling-device.js';
import { cpufreq } from './cpufreq.js';
import { deadband } from './deadband.js';
import { devfreq } from './devfreq.js';
import { echo } from './echo.js';
import { exec } from './exec.js';
import { halt } from './halt.js';
import { hwmonInput } from './hwmon.js';
import { intent } from './intent.js';
import { linear } from './linear.js';
import { msmAdc } from './msm-adc.js';
import { powercap } from './powercap.js';
import { pwmFan } from './pwm.js';
import { smooth } from './smooth.js';
import { stalled } from './stalled.js';
import { readOnlyFile } from './sysfs-ro.js';
import { plainFile } from './sysfs.js';
import { thermalZone } from './tz.js';
import { union } from './union.js';

/** Every resource type. */
export const KINDS: readonly Kind[] = [
  plainFile,
  readOnlyFile,
  thermalZone,
  cpufreq,
  msmAdc,
  echo,
  halt,
  intent,
  alias,
  deadband,
  union,
  hwmonInput,
  pwmFan,
  coolingDevice,
  devfreq,
  powercap,
  linear,
  smooth,
  exec,
  command,
  stalled,
];

const BY_TYPE = new Map(KINDS.map((kind) => [kind.type, kind]));

export function kindNamed(type: string): Kind | undefined {
  return BY_TYPE.get(type);
}
