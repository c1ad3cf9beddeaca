import type { Sysfs } from '../../system/sysfs.js';
import { DRIVERS, driverNamed } from '../drivers/index.js';
import { fanFilesOf, firmwareTakesBack } from '../fan-channels.js';
import { fanRulesOf, leaveFanAt } from '../fan-rules.js';
import { FAN_SETTINGS_SCHEMA, readFanSettings } from '../fan-settings.js';
import { modePath } from '../fan.js';
import { CHANNEL_AMBIGUITY_HINT, type ChannelSelector, locateChannel, readChannelSelector } from '../hwmon-channel.js';
import { isKernelDriven, kernelDuty } from '../kernel-driven-fan.js';
import { impossibleChip } from '../impossible-names.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, type Located, type Location } from '../location.js';
import { TEXT } from '../schema-parts.js';

/** What recordings and logs call the unit of a duty. */
export const DUTY_UNIT = 'pwm';

/** `inverted` is part of it, because `restore` has nothing else to go by. */
type FanSelector = ChannelSelector & { inverted?: 'true' };

function locateFan(sysfs: Sysfs, selector: FanSelector): Location {
  const { chip, channel = '', inverted } = selector;
  return locateChannel(
    sysfs,
    selector,
    (directory) =>
      [...fanFilesOf(sysfs, { directory, name: chip })].map(([fanChannel, file]) => {
        // Only a true duty can be wired the other way round.
        const isInverted = inverted !== undefined && /^pwm\d+$/.test(file) && !driverNamed(chip).isNeverInverted;
        return [fanChannel, { ...inDirectory(directory, file, file), fanChannel, isInverted }];
      }),
    (directory) => driverNamed(chip).fanObstacle?.(sysfs, directory, channel),
  );
}

function switchPath(located: Located): string {
  return DRIVERS.flatMap(({ fanSwitchOf }) => fanSwitchOf?.(located.readPath) ?? [])[0] ?? modePath(located);
}

/** A fan curve reads as several lines, under headings. */
function onOneLine(text: string): string {
  return text.replace(/^.*:\n/gm, '').replaceAll('\n', ', ');
}

/** A fan on a hardware monitoring chip. */
export const pwmFan: DeviceKind<FanSelector> = {
  type: 'pwm',
  role: 'device',
  schema: {
    required: ['@chip', '@channel'],
    properties: {
      '@chip': TEXT,
      '@device': TEXT,
      '@channel': { description: 'a channel such as pwm1', type: 'string', pattern: '^\\s*pwm\\d+(_enable)?\\s*$' },
      '@inverted': { $ref: '#/definitions/flag' },
      ...FAN_SETTINGS_SCHEMA,
    },
  },
  whyImpossible({ chip, channel }) {
    if (driverNamed(chip).hasNoFans) {
      return { reason: `the chip "${chip}" only measures`, remedy: 'Name the chip that the fan is plugged into.' };
    }
    const isZero = channel === 'pwm0';
    return isZero ? { reason: 'fans count from pwm1', remedy: 'Write the channel one higher.' } : impossibleChip(chip);
  },
  ambiguityHint: CHANNEL_AMBIGUITY_HINT,
  read: (attributes) => ({
    ...readChannelSelector(attributes),
    ...(attributes.flag('inverted') && { inverted: 'true' }),
  }),
  readFan: readFanSettings,
  locate: locateFan,
  output: {
    quantity: {
      name: 'duty',
      files: /\/pwm\d+$/,
      cooling: (duty) => duty,
      async readLimits({ directory, driver }, read) {
        driver ??= await read(`${directory}/name`);
        return { driver, highest: driverNamed(driver).fullDuty };
      },
    },
    mostCoolingStands: true,
    writesPlainFiles: true,
    fileKey: ({ chip, channel, device }) => JSON.stringify([chip, channel, device]),
    driverIn: ({ chip }) => chip,
    find: (file) => fanRulesOf(file).find(file),
    findAgain: (file, found, wasTakenOver) => fanRulesOf(file).findAgain(file, found, wasTakenOver),
    write: (file, wanted, mayTakeOver) => fanRulesOf(file).write(file, wanted, mayTakeOver),
    readValue: (file) => fanRulesOf(file).readValue(file),
    settingIn: onOneLine,
    shows: (file, written, seen) => fanRulesOf(file).shows(file, written, seen),
    modeFile: {
      pathOf: switchPath,
      isTakenAway: (file, mode, written) => fanRulesOf(file).isTakenAway(file, mode, written),
    },
    refreshPeriod: (file) => fanRulesOf(file).refreshPeriod?.(file),
    fallBack: async (file, found, foundAt) => fanRulesOf(file).fallBack?.(file, found, foundAt),
    hasOtherWriters: isKernelDriven,
    kernelDemand: kernelDuty,
    fullSpeedIfUndriven(file, { mode }) {
      const isDriven = firmwareTakesBack(file.sysfs, { ...file, name: file.driver }, mode) || isKernelDriven(file);
      return isDriven ? undefined : driverNamed(file.driver).fullDuty;
    },
    mayBeOurs: (file, found) => fanRulesOf(file).mayBeOurs(file, found),
    keep: async (file, foundAt) => fanRulesOf(file).keep?.(file, foundAt),
    leaveAt: leaveFanAt,
    handBackInWords: () =>
      'goes back to its firmware. If none drives it, it keeps the higher of its first and its last speed',
    handBack: (file, facts) => fanRulesOf(file).handBack(file, facts),
  },
};
