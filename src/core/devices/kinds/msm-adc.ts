import { leadingInteger } from '../../text/numbers.js';
import type { DeviceKind } from '../kind.js';
import { atFile, type PathSelector } from '../location.js';
import { NEEDS_PATH } from '../schema-parts.js';

/** A channel of Qualcomm's ADC, which reads like `Result:33 Raw:7c3f`. */
export const msmAdc: DeviceKind<PathSelector> = {
  type: 'msm-adc',
  role: 'device',
  classic: true,
  schema: NEEDS_PATH,
  read: (_, { text }) => ({ path: text }),
  locate: (_, { path }) => atFile(path),
  parseReading: (text) => leadingInteger(/Result:(.*)/.exec(text)?.[1] ?? ''),
  measure: () => ({ holds: 'any', seemsTemperature: true }),
};
