import { readIfPossible, wholeInteger } from '../attribute-io.js';
import { driverNamed } from '../drivers/index.js';
import { Fan } from '../fan.js';
import { CHANNEL_AMBIGUITY_HINT, type ChannelSelector, locateChannel, readChannelSelector } from '../hwmon-channel.js';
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
    },
  },
  ambiguityHint: CHANNEL_AMBIGUITY_HINT,
  read: readChannelSelector,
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
    hasMode: true,
    fileKey: ({ chip, channel, device }) => JSON.stringify([chip, channel, device]),
    driverIn: ({ chip }) => chip,
    find: async (file) => ({
      value: await readIfPossible(file.sysfs, file.writePath),
      mode: await new Fan(file.sysfs, file).readMode(),
    }),
    async write(file, wanted) {
      const duty = clampedValue(wanted, driverNamed(file.driver).fullDuty);
      await new Fan(file.sysfs, file).drive(duty);
      return duty;
    },
    explains: ({ driver }, asked, shown) => Math.abs(shown - driverNamed(driver).dutyReadBack(asked)) <= 1,
    handBack: (file, { value, mode }) => new Fan(file.sysfs, file).handBack(wholeInteger(value), mode),
  },
};
