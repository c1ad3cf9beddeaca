import {
  FIRST_LOOK_PATIENCE,
  readIfPossible,
  readInteger,
  succeeds,
  wholeInteger,
  writeInsistently,
} from '../attribute-io.js';
import { type DriverOddities, type FanRules, USUAL_DRIVER } from '../driver.js';
import { clampedValue, isRounded, type SpecialFile, type WritableFile } from '../output-rules.js';
import { inChipsTurn, perRun } from '../run-memory.js';

const [FIRMWARE, MANUAL] = ['0', '1'];
const { fullDuty } = USUAL_DRIVER;

/** Another file of the same fan. */
const fanFile = ({ writePath }: WritableFile, name: string) => writePath.replace(/[a-z]+$/, name);

/** All fans' switches are bits of one mask, which the driver reads and writes back without a lock. */
async function setSwitch(file: WritableFile, value: string): Promise<string> {
  await inChipsTurn(file, () => writeInsistently(file.sysfs, fanFile(file, 'manual'), value));
  return value;
}

async function giveToFirmware(file: WritableFile): Promise<string> {
  try {
    return await setSwitch(file, FIRMWARE);
  } catch (error) {
    const fastest = await readIfPossible(file.sysfs, fanFile(file, 'max'));
    if (fastest !== undefined) await succeeds(writeInsistently(file.sysfs, fanFile(file, 'output'), fastest));
    throw error;
  }
}

const MANUAL_SWITCH: SpecialFile = {
  paths: /\/fan\d+_manual$/,
  isSwitch: true,
  write: setSwitch,
  handBackInWords: () => 'gives the fan back to its firmware',
  handBack: giveToFirmware,
};

/** In rpm. The firmware overwrites it once it has the fan, and until then it must not fall. */
const SPEED: SpecialFile = {
  paths: /\/fan\d+_output$/,
  handBackInWords: () => 'gets back its first speed, or keeps a higher one if the fan stays manual',
  async handBack({ sysfs, writePath }, { found, unapplied, afterExit }) {
    const staysManual = afterExit(writePath.replace(/output$/, 'manual')) !== FIRMWARE;
    const present = staysManual ? [await readIfPossible(sysfs, writePath), unapplied] : [];
    const speeds = [found.value, ...present].flatMap((text) => wholeInteger(text) ?? []);
    if (speeds.length === 0 || (staysManual && present[0] === undefined)) return undefined;
    await writeInsistently(sysfs, writePath, Math.max(...speeds));
    return String(Math.max(...speeds));
  },
};

const ranges = perRun(() => new Map<string, { slowest: number; span: number }>());

/** The driver takes nearly any speed, so keeping to the fan's range is up to us. */
async function rangeOf(file: WritableFile) {
  if (!ranges(file).has(file.realPath)) {
    const slowest = await readInteger(file.sysfs, fanFile(file, 'min'), FIRST_LOOK_PATIENCE);
    const fastest = await readInteger(file.sysfs, fanFile(file, 'max'), FIRST_LOOK_PATIENCE);
    if (slowest === undefined || !fastest) throw new Error('its lowest and highest speeds cannot be read');
    ranges(file).set(file.realPath, { slowest: Math.min(slowest, fastest), span: Math.max(0, fastest - slowest) });
  }
  return ranges(file).get(file.realPath)!;
}

async function speedFor(file: WritableFile, duty: string): Promise<number> {
  const { slowest, span } = await rangeOf(file);
  return Math.round(slowest + (span * Number(duty)) / fullDuty);
}

/** Duties run from the fan's lowest speed to its highest. */
const DUTY_AS_SPEED: Partial<FanRules> = {
  find: async ({ sysfs, writePath }) => ({ value: await readIfPossible(sysfs, writePath) }),
  async write(file, wanted) {
    const duty = clampedValue(wanted, fullDuty);
    const speed = await speedFor(file, duty);
    await setSwitch(file, MANUAL);
    await writeInsistently(file.sysfs, file.writePath, speed);
    return duty;
  },
  async readValue(file) {
    const speed = await readInteger(file.sysfs, file.writePath);
    const range = await rangeOf(file).catch(() => undefined);
    if (speed === undefined || !range) return undefined;
    return range.span === 0 ? fullDuty : Math.round(((speed - range.slowest) * fullDuty) / range.span);
  },
  shows: async (file, written, seen) => isRounded(await speedFor(file, written), Number(seen)),
  isTakenAway: (_, mode) => mode === FIRMWARE,
  fallBack: async (file) => void (await giveToFirmware(file)),
  async handBack(file, { found }) {
    await giveToFirmware(file);
    // The firmware sets the speed from now on, but an ordinary file has none.
    if (file.sysfs.root !== undefined && found.value !== undefined)
      await writeInsistently(file.sysfs, file.writePath, found.value);
    return 'its firmware';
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
  fanSwitchOf: (path) => (SPEED.paths.test(path) ? path.replace(/output$/, 'manual') : undefined),
  fanRules: () => DUTY_AS_SPEED,
  alwaysReturnsToFirmware: () => true,
  isNeverInverted: true,
  // Duty 0 is its lowest speed.
  lowestTurningDuty: 0,
  files: [MANUAL_SWITCH, SPEED],
};
