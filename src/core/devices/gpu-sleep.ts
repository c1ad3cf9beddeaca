import type { Sysfs } from '../system/sysfs.js';
import { driverNamed } from './drivers/index.js';
import type { Located } from './location.js';

/** Whether it is a GPU that the kernel has suspended. Touching its other files would wake it, or fail. */
export function isSleepingGpu(sysfs: Sysfs, { directory, driver }: Located): boolean {
  return driverNamed(driver).isGpu === true && sysfs.label(`${directory}/device/power/runtime_status`) === 'suspended';
}

/** Whether it is a GPU that the kernel suspends once nothing has touched it for a while. */
export function maySleep(sysfs: Sysfs, { directory, driver }: Located): boolean {
  return driverNamed(driver).isGpu === true && sysfs.label(`${directory}/device/power/control`) === 'auto';
}
