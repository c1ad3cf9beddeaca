import { type Sysfs, systemError } from '../system/sysfs.js';
import type { Located, Selector } from './location.js';

export type QuantityName = 'cpu-frequency' | 'device-frequency' | 'power-limit' | 'duty' | 'cooling-state';

/** What the number that is written to an output means. */
export interface Quantity {
  name: QuantityName;
  /** The paths at which a plain file holds this quantity too. */
  files: RegExp;
  /** Greater for a value that cools more. -Infinity for the customary ways to write "no cap". */
  cooling(value: number): number;
  /** `read` gives an empty text for a file that cannot be read. */
  readLimits(located: Located, read: (path: string) => Promise<string>): Promise<Partial<Limits>>;
}

/** What a device says of the values that it takes. A bound that it does not state is NaN. */
export interface Limits {
  driver: string | undefined;
  lowest: number;
  highest: number;
  /** The frequencies that it can run at, ascending, where it lists them. */
  steps: number[];
}

/** One writable device at its present place. */
export interface WritableFile extends Located {
  sysfs: Sysfs;
  writePath: string;
}

/** What an output held before our first write. */
export interface FoundSetting {
  value?: string;
  /** A fan's `pwmN_enable`. */
  mode?: number;
}

/** How a kind is written, read back and handed back. Where it says nothing, it is treated as a plain file. */
export interface OutputRules<S extends Selector = Selector> {
  quantity?: Quantity;
  /** Names the file without the machine at hand. Equal for two selectors that surely name one file. */
  fileKey(selector: S): string;
  /** The name of its driver, where the selector tells. */
  driverIn?(selector: S): string | undefined;
  find?(file: WritableFile): Promise<FoundSetting>;
  /** Returns the value as written, which is `wanted` brought into the device's range. */
  write?(file: WritableFile, wanted: string): Promise<string>;
  /** Whether the driver itself would show `shown` after `asked` was written. */
  explains?(file: WritableFile, asked: number, shown: number): Promise<boolean> | boolean;
  /** The value that lifts a cap, which is handed back in place of what was found. */
  uncapped?(file: WritableFile): Promise<string | undefined>;
  /** It has a mode that says whether we or the firmware drive it. */
  hasMode?: true;
  /** Returns what it did, in words. */
  handBack?(file: WritableFile, found: FoundSetting): Promise<string | undefined>;
}

export function joinPath(...parts: string[]): string {
  return parts.join('/').replace(/\/+/g, '/');
}

/** For devices that take a whole number from 0 to `highest`. */
export function clampedValue(wanted: string, highest = Infinity): string {
  const number = Number(wanted);
  if (!Number.isFinite(number)) throw systemError('ERANGE', 'it takes a whole number');
  return String(Math.max(0, Math.min(Math.round(number), highest)));
}
