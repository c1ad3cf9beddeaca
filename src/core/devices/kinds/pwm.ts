import { succeeds, wholeInteger } from '../attribute-io.js';
import { driverNamed } from '../drivers/index.js';
import { firmwareTakesBack } from '../fan-channels.js';
import { handBackFan } from '../fan-hand-back.js';
import { FAN_SETTINGS_SCHEMA, readFanSettings } from '../fan-settings.js';
import { Fan, modePath } from '../fan.js';
import { CHANNEL_AMBIGUITY_HINT, type ChannelSelector, locateChannel, readChannelSelector } from '../hwmon-channel.js';
import { isKernelDriven, kernelDuty } from '../kernel-driven-fan.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory } from '../location.js';
import { clampedValue } from '../output-rules.js';
import { TEXT } from '../schema-parts.js';

/** What recordings and logs call the unit of a duty. */
export const DUTY_UNIT = 'pwm';

/** A fan on a hardware monitoring chip. */
export const pwmFan: DeviceKind<ChannelSelector> = {
  type: 'pwm',
  role: 'device',
  schema: {
    required: ['@chip', '@channel'],
    properties: {
      '@chip': TEXT,
      '@device': TEXT,
      '@channel': { description: 'a channel such as pwm1', type: 'string', pattern: '^\\s*pwm\\d+\\s*$' },
      ...FAN_SETTINGS_SCHEMA,
    },
  },
  ambiguityHint: CHANNEL_AMBIGUITY_HINT,
  read: readChannelSelector,
  readFan: readFanSettings,
  locate: (sysfs, selector) =>
    locateChannel(sysfs, selector, /^(pwm\d+)$/, (directory, channel) => inDirectory(directory, channel, channel)),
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
    fileKey: ({ chip, channel, device }) => JSON.stringify([chip, channel, device]),
    driverIn: ({ chip }) => chip,
    find: (file) => new Fan(file).find(),
    findAgain: (file, found, wasTakenOver) => new Fan(file).findAgain(found, wasTakenOver),
    async write(file, wanted, mayTakeOver) {
      const fan = new Fan(file);
      const duty = clampedValue(wanted, fan.driver.fullDuty);
      if (mayTakeOver) await fan.drive(duty);
      // This is enough for a fan that is manual already, and one that is not has its firmware meanwhile.
      else await succeeds(fan.writeDuty(duty));
      return duty;
    },
    explains: ({ driver }, asked, shown) => Math.abs(shown - driverNamed(driver).dutyReadBack(asked)) <= 1,
    modeFile: {
      pathOf: modePath,
      isTakenAway(file, text, written) {
        const [driver, mode] = [driverNamed(file.driver), wholeInteger(text)];
        // Several chips show manual mode at full duty as mode 0.
        const isFullSpeed = mode === 0 && driver.modeZero === 'full speed' && Number(written) === driver.fullDuty;
        return mode !== undefined && !driver.isManualMode(mode) && !isFullSpeed;
      },
    },
    async fallBack(file, { mode }, foundAt) {
      if (!file.isPlain) return new Fan(file).fallBack(mode);
      // Only a mode that the config writes too will be put back, by that and on exit.
      const found = foundAt(modePath(file));
      if (found) await new Fan(file).fallBack(wholeInteger(found.value));
    },
    hasOtherWriters: isKernelDriven,
    kernelDemand: kernelDuty,
    fullSpeedIfUndriven(file, { mode }) {
      const isDriven = firmwareTakesBack(file.sysfs, { ...file, name: file.driver }, mode) || isKernelDriven(file);
      return isDriven ? undefined : driverNamed(file.driver).fullDuty;
    },
    mayBeOurs: ({ driver }, { mode }) => mode !== undefined && driverNamed(driver).isManualMode(mode),
    handBack: handBackFan,
  },
};
