import type { Attributes } from '../text/attributes.js';
import { PERIOD } from './schema-parts.js';

const DEFAULT_START_TIME = 1;
export const NO_TACHOMETER = 'none';

/** How a fan is started and watched. They may change on a reload without making it another device. */
export interface FanSettings {
  /** A channel of the same chip, such as `fan2`, or `none`. By default the one of the fan's own number. */
  tach?: string;
  /** The least duty that sets it turning. */
  start?: number;
  /** In seconds. */
  startTime: number;
}

export const START_SCHEMA = {
  '@start': {
    description: 'a duty from 1 to 255',
    type: 'string',
    pattern: '^\\s*([1-9]\\d?|1\\d\\d|2[0-4]\\d|25[0-5])\\s*$',
  },
  '@start-time': PERIOD,
};

export const FAN_SETTINGS_SCHEMA = {
  '@tach': { description: 'a tachometer such as fan2, or none', type: 'string', pattern: '^\\s*(fan\\d+|none)\\s*$' },
  ...START_SCHEMA,
};

export function readFanSettings({ word, decimal, seconds }: Attributes): FanSettings {
  return { tach: word('tach'), start: decimal('start'), startTime: seconds('start-time') ?? DEFAULT_START_TIME };
}

/** Only a `start` tells that a plain file is a fan's duty. It has no chip, and so no tachometer. */
export function readPlainFanSettings(attributes: Attributes): FanSettings | undefined {
  const settings = readFanSettings(attributes);
  return settings.start === undefined ? undefined : { ...settings, tach: NO_TACHOMETER };
}
