import type { Sysfs } from '../system/sysfs.js';
import { driverNamed } from './drivers/index.js';
import { fanFilesOf } from './fan-channels.js';
import type { Located, Selector } from './location.js';
import { specialFileOf } from './output-file.js';
import type { FanObstacle } from './output-rules.js';

/** Why the driver of a fan that a config writes will not obey, be it a `pwm` or a plain file. */
export function obstacleToWriting(sysfs: Sysfs, selector: Selector, located: Located): FanObstacle | undefined {
  const { directory, driver, fanChannel, readPath } = located;
  if (fanChannel !== undefined) return driverNamed(driver).fanObstacle?.(sysfs, directory, fanChannel);
  const duty = /\/(pwm\d+)(_enable)?$/.exec(readPath)?.[1];
  if (duty === undefined) return specialFileOf(selector)?.obstacle?.(sysfs);
  const name = sysfs.label(`${directory}/name`);
  const trueFile = fanFilesOf(sysfs, { directory, name }).get(duty);
  // A chip that has no duty still takes a mode.
  if (trueFile === undefined) return undefined;
  if (trueFile === duty) return driverNamed(name).fanObstacle?.(sysfs, directory, duty);
  return {
    reason: `its driver ignores ${duty}, and takes only ${trueFile}`,
    remedy: `Declare it as type="pwm" chip="${name}" channel="${duty}", which writes that.`,
  };
}
