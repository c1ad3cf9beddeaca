import { errorCode } from '../base/errors.js';
import type { Sysfs } from '../system/sysfs.js';
import { driverNamed } from './drivers/index.js';
import type { Located } from './location.js';

/** What is read from a GPU that sleeps. It is lower than any reading, and no failure. */
export const ASLEEP = -Infinity;

const CHIP_FILE = /^(.*\/hwmon\d+)\/[^/]+$/;
/** These tell of a GPU's load, and lie beside its `hwmon` directory. */
const LOAD_FILE = /^(.*)\/\w+_busy_percent$/;
/** The drivers answer these from memory. */
const LIMIT_FILE = /\/temp\d+_(max|crit|emergency)(_hyst)?$/;
const REFUSALS_WHILE_ASLEEP = ['EPERM', 'EBUSY', 'EINVAL'];

/** The directory of the hwmon chip of the GPU that a read of this file would disturb, if there is one. */
export function gpuBehind(sysfs: Sysfs, path: string): string | undefined {
  const real = sysfs.realPath(path) ?? path;
  if (LIMIT_FILE.test(real)) return undefined;
  const device = LOAD_FILE.exec(real)?.[1];
  const chip = device ? `${device}/hwmon/${sysfs.list(`${device}/hwmon`)[0]}` : CHIP_FILE.exec(real)?.[1];
  return chip !== undefined && driverNamed(sysfs.label(`${chip}/name`)).isGpu ? chip : undefined;
}

const runtimeStatus = (sysfs: Sysfs, chip: string) => sysfs.label(`${chip}/device/power/runtime_status`);

/** Whether the kernel has suspended the GPU of this chip, or is doing so. Touching it would wake it, or fail. */
export function isSuspended(sysfs: Sysfs, chip: string): boolean {
  return ['suspended', 'suspending'].includes(runtimeStatus(sysfs, chip) ?? '');
}

/** Whether the kernel suspends the GPU of this chip once nothing has touched it for a while. */
export function suspendsWhenIdle(sysfs: Sysfs, chip: string): boolean {
  return sysfs.label(`${chip}/device/power/control`) === 'auto';
}

/** Whether a read failed only because the GPU had just gone to sleep, or was not quite awake. */
export function wasCaughtAsleep(sysfs: Sysfs, chip: string, error: unknown): boolean {
  const isRefusal = REFUSALS_WHILE_ASLEEP.includes(errorCode(error) ?? '');
  return isRefusal && (isSuspended(sysfs, chip) || runtimeStatus(sysfs, chip) === 'resuming');
}

/** A plain path says nothing of its driver, so its chip is asked. */
function chipOfGpu(sysfs: Sysfs, { directory, driver, readPath }: Located): string | undefined {
  if (driver === undefined) return gpuBehind(sysfs, readPath);
  return driverNamed(driver).isGpu ? directory : undefined;
}

export function isSleepingGpu(sysfs: Sysfs, located: Located): boolean {
  const chip = chipOfGpu(sysfs, located);
  return chip !== undefined && isSuspended(sysfs, chip);
}

export function maySleep(sysfs: Sysfs, located: Located): boolean {
  const chip = chipOfGpu(sysfs, located);
  return chip !== undefined && suspendsWhenIdle(sysfs, chip);
}
