import type { Sysfs } from '../system/sysfs.js';
import type { FanObstacle } from './driver.js';
import { driverNamed } from './drivers/index.js';
import { runsByItself } from './fan.js';

/** A chip as `listChips` gives it. */
interface Chip {
  directory: string;
  name: string | null | undefined;
}

/** One fan of a chip, as a `pwm` resource names it. */
export interface FanChannel {
  /** Such as `pwm1`, even where the chip has no file of that name. */
  channel: string;
  /** Absent if it can be driven. */
  obstacle?: FanObstacle;
}

const READ_ONLY: FanObstacle = {
  reason: 'it is read-only',
  remedy: "Some drivers allow control only with a module's option.",
};

/** The file that drives each of a chip's fans, by channel and relative to its directory. */
export function fanFilesOf(sysfs: Sysfs, { directory, name }: Chip): Map<string, string> {
  const duties = sysfs.list(directory).filter((entry) => /^pwm\d+$/.test(entry));
  const own = driverNamed(name).fanFiles?.(sysfs, directory) ?? [];
  return new Map([...duties.map((duty) => [duty, duty] as const), ...own]);
}

/** Every fan that a chip has a control for, whether or not it can be driven. It makes no call into a driver. */
export function listFans(sysfs: Sysfs, chip: Chip): FanChannel[] {
  const withMode = sysfs.list(chip.directory).flatMap((entry) => /^(pwm\d+)_enable$/.exec(entry)?.[1] ?? []);
  const withDuty = [...fanFilesOf(sysfs, chip).keys()].filter((channel) => /^pwm\d+$/.test(channel));
  const channels = new Set([...withDuty, ...withMode]);
  return [...channels].map((channel) => ({ channel, obstacle: fanObstacle(sysfs, chip, channel) }));
}

/** Why a fan cannot be driven, and what to do about it. Nothing if it can. It makes no call into a driver. */
export function fanObstacle(sysfs: Sysfs, chip: Chip, channel: string): FanObstacle | undefined {
  const own = driverNamed(chip.name).fanObstacle?.(sysfs, chip.directory, channel);
  if (own && !own.mayWork) return own;
  const file = fanFilesOf(sysfs, chip).get(channel);
  if (file === undefined) return { reason: `the chip has no ${channel}`, remedy: 'Leave this fan to its firmware.' };
  return sysfs.access(`${chip.directory}/${file}`).writable ? own : READ_ONLY;
}

/**
 * Whether firmware drives the fan again once it is handed back, by `auto` or at a stop.
 * `mode` is what its `pwmN_enable` reads while no daemon runs, if anything.
 */
export function firmwareTakesBack(sysfs: Sysfs, chip: Chip, mode: number | null | undefined): boolean {
  const driver = driverNamed(chip.name);
  if (driver.alwaysReturnsToFirmware?.(sysfs, chip.directory)) return true;
  return typeof mode === 'number' && mode !== 0 && runsByItself(driver, mode);
}
