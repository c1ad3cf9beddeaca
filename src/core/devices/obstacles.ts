import type { Sysfs } from '../system/sysfs.js';
import { driverNamed } from './drivers/index.js';
import type { Located, Selector } from './location.js';
import { specialFileOf } from './output-file.js';
import type { FanObstacle } from './output-rules.js';

/** Why the driver of a fan that a config writes will not obey, be it a `pwm` or a plain file. */
export function obstacleToWriting(sysfs: Sysfs, selector: Selector, located: Located): FanObstacle | undefined {
  const { directory, driver, fanChannel, readPath } = located;
  if (fanChannel !== undefined) return driverNamed(driver).fanObstacle?.(sysfs, directory, fanChannel);
  const duty = /\/(pwm\d+)$/.exec(readPath)?.[1];
  if (duty === undefined) return specialFileOf(selector)?.obstacle?.(sysfs);
  return driverNamed(sysfs.label(`${directory}/name`)).fanObstacle?.(sysfs, directory, duty);
}
