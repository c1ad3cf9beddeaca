import { readIfPossible, succeeds, wholeInteger, writeInsistently } from '../attribute-io.js';
import type { DriverOddities } from '../driver.js';
import type { SpecialFile } from '../output-rules.js';

const FIRMWARE = '0';

const MANUAL_SWITCH: SpecialFile = {
  paths: /\/fan\d+_manual$/,
  isSwitch: true,
  async handBack({ sysfs, writePath }) {
    try {
      await writeInsistently(sysfs, writePath, FIRMWARE);
      return FIRMWARE;
    } catch (error) {
      const fastest = await readIfPossible(sysfs, writePath.replace(/manual$/, 'max'));
      if (fastest !== undefined)
        await succeeds(writeInsistently(sysfs, writePath.replace(/manual$/, 'output'), fastest));
      throw error;
    }
  },
};

/** In rpm. The firmware overwrites it once it has the fan, and until then it must not fall. */
const SPEED: SpecialFile = {
  paths: /\/fan\d+_output$/,
  async handBack({ sysfs, writePath }, { found, unapplied, afterExit }) {
    const staysManual = afterExit(writePath.replace(/output$/, 'manual')) !== FIRMWARE;
    const present = staysManual ? [await readIfPossible(sysfs, writePath), unapplied] : [];
    const speeds = [found.value, ...present].flatMap((text) => wholeInteger(text) ?? []);
    if (speeds.length === 0 || (staysManual && present[0] === undefined)) return undefined;
    await writeInsistently(sysfs, writePath, Math.max(...speeds));
    return String(Math.max(...speeds));
  },
};

/** An Intel Mac's controller. It has no duty: each fan has a switch, and a speed in rpm. */
export const applesmc: DriverOddities = {
  names: /^applesmc$/,
  fanFiles: (sysfs, directory) =>
    sysfs.list(directory).flatMap((entry) => {
      const number = /^fan(\d+)_output$/.exec(entry)?.[1];
      return number === undefined ? [] : [[`pwm${number}`, entry]];
    }),
  alwaysReturnsToFirmware: () => true,
  // Duty 0 is its lowest speed.
  lowestTurningDuty: 0,
  files: [MANUAL_SWITCH, SPEED],
};
