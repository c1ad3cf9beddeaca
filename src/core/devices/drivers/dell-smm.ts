import type { Sysfs } from '../../system/sysfs.js';
import type { DriverOddities, FanObstacle } from '../driver.js';

/** A fan is off, low or high, and the driver rounds a duty to the nearest of these. */
const DUTY_PER_STATE = 128;

const BIOS_KEEPS_IT: FanObstacle = {
  reason: 'the BIOS keeps it, since the driver cannot switch that off on this model',
  remedy: 'Most such BIOSes overwrite a duty within seconds. Leave the fan to it, and limit the heat instead.',
  mayWork: true,
};

const filesLike = (sysfs: Sysfs, directory: string, pattern: RegExp) =>
  sysfs.list(directory).flatMap((entry) => (pattern.test(entry) ? `${directory}/${entry}` : []));
const dutyFiles = (sysfs: Sysfs, directory: string) => filesLike(sysfs, directory, /^pwm\d+$/);
const modeFiles = (sysfs: Sysfs, directory: string) => filesLike(sysfs, directory, /^pwm\d+_enable$/);

/** The write-only switch for the BIOS's control of all fans. Later kernels may give each fan a readable mode instead. */
function sharedModeFile(sysfs: Sysfs, directory: string): string | undefined {
  const [only, another] = modeFiles(sysfs, directory);
  if (only === undefined || another !== undefined) return undefined;
  return !sysfs.access(only).readable || dutyFiles(sysfs, directory).length > 1 ? only : undefined;
}

/** A Dell's BIOS. */
export const dellSmm: DriverOddities = {
  names: /^dell_smm$/,
  automaticMode: 2,
  hasWriteOnlyMode: true,
  dutyReadBack: (duty) => Math.min(255, Math.round(duty / DUTY_PER_STATE) * DUTY_PER_STATE),
  lowestTurningDuty: DUTY_PER_STATE / 2,
  fanObstacle: (sysfs, directory) => (modeFiles(sysfs, directory).length === 0 ? BIOS_KEEPS_IT : undefined),
  alwaysReturnsToFirmware: (sysfs, directory) => sharedModeFile(sysfs, directory) !== undefined,
  coolsProcessor: true,
};
