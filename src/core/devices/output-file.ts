import type { Sysfs } from '../system/sysfs.js';
import { DeviceNotFound, DeviceTracker } from './device-tracker.js';
import { DRIVERS } from './drivers/index.js';
import { FAN_MODE_FILE, FAN_TARGET_FILE } from './fan-files.js';
import { deviceKindOf, rulesOf } from './locate.js';
import { atFile, type Located, type Selector } from './location.js';
import { type FileRules, isRounded, type SpecialFile, type WritableFile } from './output-rules.js';
import { PLAIN_FILE_RULES } from './plain-file-rules.js';

const SPECIAL_FILES = [FAN_MODE_FILE, FAN_TARGET_FILE, ...DRIVERS.flatMap(({ files = [] }) => files)];

export function specialFileOf(selector: Selector): SpecialFile | undefined {
  return deviceKindOf(selector).output?.quantity
    ? undefined
    : SPECIAL_FILES.find(({ paths }) => paths.test(selector.path ?? ''));
}

/** Whether the file switches a fan between its firmware and manual control. */
export function isModeSwitch(selector: Selector): boolean {
  return specialFileOf(selector)?.isSwitch ?? false;
}

/** A plain file is written as it is, but is handed back with all that is known of such a file. */
export function fileRulesOf(selector: Selector): FileRules {
  const own = deviceKindOf(selector).output;
  if (own?.quantity) return { ...PLAIN_FILE_RULES, ...own };
  const special = specialFileOf(selector);
  const writer = special?.write ? special : [rulesOf(selector)].find((rules) => rules?.writesPlainFiles);
  const write: FileRules['write'] = (...call) => (writer ?? PLAIN_FILE_RULES).write!(...call);
  const onlyWithItsOwnType = { findAgain: undefined, modeFile: undefined };
  return { ...PLAIN_FILE_RULES, ...(special ?? rulesOf(selector)), ...onlyWithItsOwnType, write };
}

/** The same, where a link hides what sort of file it is. */
export function fileRulesAt(selector: Selector, { isPlain, realPath }: WritableFile): FileRules {
  const isKnown = !isPlain || specialFileOf(selector) !== undefined || rulesOf(selector)?.quantity !== undefined;
  return fileRulesOf(isKnown ? selector : { ...selector, path: realPath });
}

/** Where a tracked output is now. Throws `DeviceNotFound`. */
export function findWritableFile(tracker: DeviceTracker, sysfs: Sysfs, neighbours: Sysfs): WritableFile {
  const found = tracker.find();
  const spelt = found.writePath ?? found.readPath;
  const realPath = sysfs.realPath(spelt);
  if (realPath === undefined) throw new DeviceNotFound(`${spelt} is not there`);
  const isPlain = !deviceKindOf(tracker.selector).output?.quantity;
  // The files that belong with a plain one are beside the file itself, and not beside a link to it.
  const [located, writePath] = isPlain ? [atFile(realPath), realPath] : [found, spelt];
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
  if (rules.shows && !Number.isNaN(Number(written))) return rules.shows(file, written, seen);
  if (seen === rules.settingIn(written)) return true;
  const [asked, shown] = [Number(written), Number(seen)];
  if (isRounded(asked, shown)) return true;
  return (await rules.explains?.(file, asked, shown)) ?? false;
}
