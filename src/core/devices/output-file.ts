import type { Sysfs } from '../system/sysfs.js';
import { DeviceNotFound, DeviceTracker } from './device-tracker.js';
import { DRIVERS } from './drivers/index.js';
import { FAN_MODE_FILE } from './fan-hand-back.js';
import { deviceKindOf, rulesOf } from './locate.js';
import type { Located, Selector } from './location.js';
import type { FileRules, SpecialFile, WritableFile } from './output-rules.js';
import { PLAIN_FILE_RULES } from './plain-file-rules.js';

/** A read-back this close to what was written is a driver's rounding. */
const ROUNDING = 0.02;

const SPECIAL_FILES = [FAN_MODE_FILE, ...DRIVERS.flatMap(({ files = [] }) => files)];

export function specialFileOf(selector: Selector): SpecialFile | undefined {
  return deviceKindOf(selector).output?.quantity
    ? undefined
    : SPECIAL_FILES.find(({ paths }) => paths.test(selector.path ?? ''));
}

/** A plain file is written as it is, but is handed back with all that is known of such a file. */
export function fileRulesOf(selector: Selector): FileRules {
  const own = deviceKindOf(selector).output;
  if (own?.quantity) return { ...PLAIN_FILE_RULES, ...own };
  const known = specialFileOf(selector) ?? rulesOf(selector);
  const onlyWithItsOwnType = { findAgain: undefined, modeFile: undefined, fallBack: undefined };
  return { ...PLAIN_FILE_RULES, ...known, ...onlyWithItsOwnType, write: (...call) => PLAIN_FILE_RULES.write(...call) };
}

/** Where a tracked output is now. Throws `DeviceNotFound`. */
export function findWritableFile(
  tracker: DeviceTracker,
  sysfs: Sysfs,
  neighbours: Sysfs,
): WritableFile & { realPath: string } {
  const located = tracker.find();
  const writePath = located.writePath ?? located.readPath;
  const realPath = sysfs.realPath(writePath);
  if (realPath === undefined) throw new DeviceNotFound(`${writePath} is not there`);
  const isPlain = !deviceKindOf(tracker.selector).output?.quantity;
  const driver = located.driver ?? (isPlain ? driverBeside(sysfs, located) : undefined);
  return { ...located, driver, writePath, realPath, sysfs, neighbours, isPlain };
}

/** Only a chip's `name` and a cooling device's `type` are sure to be answered from memory. */
function driverBeside(sysfs: Sysfs, { directory, readPath }: Located): string | undefined {
  if (/\/(pwm|fan)\d+[a-z_]*$/.test(readPath)) return sysfs.label(`${directory}/name`);
  return readPath.endsWith('/cur_state') ? sysfs.label(`${directory}/type`) : undefined;
}

/** Whether the driver itself would show `seen` after `written`. */
export async function isExpectedReadBack(
  rules: FileRules,
  file: WritableFile,
  written: string,
  seen: string,
): Promise<boolean> {
  if (seen === rules.settingIn(written)) return true;
  const [asked, shown] = [Number(written), Number(seen)];
  if (Math.abs(shown - asked) <= Math.abs(asked) * ROUNDING) return true;
  return (await rules.explains?.(file, asked, shown)) ?? false;
}
