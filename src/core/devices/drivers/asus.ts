import { readIfPossible, readInteger, writeInsistently } from '../attribute-io.js';
import { type DriverOddities, type FanRules, USUAL_DRIVER } from '../driver.js';
import { clampedValue } from '../output-rules.js';

const [FULL_SPEED, FIRMWARE] = [0, 2];
const { fullDuty } = USUAL_DRIVER;

const isSwitch = (file: string) => /pwm\d+_enable$/.test(file);
const modeFor = (duty: string) => (Number(duty) > 0 ? FULL_SPEED : FIRMWARE);

/** A fan with only two modes never gets less than was asked for: any duty but 0 is full speed. */
const FULL_OR_FIRMWARE: Partial<FanRules> = {
  find: async ({ sysfs, writePath }) => ({ value: await readIfPossible(sysfs, writePath) }),
  async write({ sysfs, writePath }, wanted) {
    const duty = clampedValue(wanted, fullDuty);
    await writeInsistently(sysfs, writePath, modeFor(duty));
    return duty;
  },
  async readValue({ sysfs, writePath }) {
    const mode = await readInteger(sysfs, writePath);
    return mode === undefined ? undefined : Number(mode === FULL_SPEED) * fullDuty;
  },
  shows: (_, written, seen) => Number(seen) === modeFor(written),
  mayBeOurs: () => true,
  async handBack({ sysfs, writePath }, { found }) {
    const mode = found.value === String(FULL_SPEED) ? FULL_SPEED : FIRMWARE;
    await writeInsistently(sysfs, writePath, mode);
    return `mode ${mode}`;
  },
};

/** ASUS laptops. Only old ones have a duty to write. */
export const asus: DriverOddities = {
  names: /^asus$/,
  isNeverInverted: true,
  automaticMode: FIRMWARE,
  fanFiles(sysfs, directory) {
    const entries = sysfs.list(directory);
    const switches = entries.filter((entry) => isSwitch(entry) && !entries.includes(entry.replace(/_enable$/, '')));
    return switches.map((entry) => [entry, entry]);
  },
  fanRules: ({ writePath }) => (isSwitch(writePath) ? FULL_OR_FIRMWARE : undefined),
  alwaysReturnsToFirmware: (sysfs, directory) => !sysfs.access(`${directory}/pwm1`).exists,
  fanObstacle(sysfs, directory, channel) {
    const has = (file: string) => sysfs.access(`${directory}/${file}`).exists;
    if (has(channel) || !has(`${channel}_enable`)) return undefined;
    return {
      reason: `the chip has no ${channel}, only a switch between its firmware and full speed`,
      remedy: `Use channel="${channel}_enable", where 0 leaves the fan to its firmware and any other duty is full speed.`,
    };
  },
};
