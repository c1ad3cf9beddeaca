import type { Sysfs } from '../system/sysfs.js';
import { driverNamed } from './drivers/index.js';
import { deviceKindOf, measureOf, parseReading } from './locate.js';
import type { Located, Selector } from './location.js';

/** A device's reading, or what is wrong with it. */
export type DeviceReading =
  { value: number } | { problem: 'no number' | 'error code' | 'fault flag'; value?: undefined };

/** The file that says whether the reading can be trusted, where the device has one. */
export function faultFlagOf(sysfs: Sysfs, selector: Selector, { readPath }: Located): string | undefined {
  const path = deviceKindOf(selector).faultFlag?.(readPath);
  return path !== undefined && sysfs.access(path).exists ? path : undefined;
}

/** What the daemon, `validate` and `status` all make of the text of a device's file, and of its fault flag. */
export function interpretReading(
  selector: Selector,
  { driver, readPath }: Located,
  text: string,
  faultFlag?: string | null,
): DeviceReading {
  if (faultFlag === '1') return { problem: 'fault flag' };
  const value = parseReading(selector, text);
  if (!Number.isFinite(value)) return { problem: 'no number' };
  const { isFalseSpeed, isFalseTemperature } = driverNamed(driver);
  const isFalse =
    readPath.includes('/fan') && /\/fan\d+_input$/.test(readPath)
      ? isFalseSpeed(value)
      : measureOf(selector).holds === 'kernel-temperature' && isFalseTemperature(value);
  return isFalse ? { problem: 'error code' } : { value };
}
