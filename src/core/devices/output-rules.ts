import { type Sysfs, systemError } from '../system/sysfs.js';
import type { SettingAfterExit } from './kernel-governors.js';
import type { Located, Selector } from './location.js';

/** The value that hands an output back for as long as its level is in force. */
export const AUTO = 'auto';

const ROUNDING = 0.02;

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
  writePath: string;
  realPath: string;
  sysfs: Sysfs;
  /** For the files of other devices, so that one which hangs does not hold up this one. */
  neighbours: Sysfs;
  /** The config names it as a plain file, so values reach it as they are, and a fan's mode is the config's to set. */
  isPlain: boolean;
  /** The value that a running daemon holds the file at this real path to, unless it has none or has handed it back. */
  drivenAt?: (realPath: string) => string | undefined;
  /** Called when a hand-back has set a fan to full speed, and only waits for it to spin up. */
  onPush?: () => void;
}

/** What an output held before our first write. */
export interface FoundSetting {
  value?: string;
  /** A fan's `pwmN_enable`. */
  mode?: number;
  /** Other settings that are changed with it, such as a watchdog, by a name that its rules choose. */
  beside?: Record<string, string>;
  /** Something that hands it back could not be read, and may be later. */
  isIncomplete?: true;
  /** The file can be read, but failed to be. */
  isLost?: true;
}

/** What the file at a real path held at first, if it is on record. */
export type FoundAt = (realPath: string) => FoundSetting | undefined;

/** What is known of an output when it is handed back. */
export interface HandBackFacts {
  found: FoundSetting;
  /** What level 0 writes to it. */
  idleValues: string[];
  /** A value that was asked for and has not reached it. */
  unapplied?: string;
  afterExit: SettingAfterExit;
  /** A fan that has just run at full speed, and so needs no push. */
  isSpunUp?: boolean;
}

/** How a file is written, read back and handed back. */
export interface FileRules {
  find(file: WritableFile): Promise<FoundSetting>;
  /** What the file held at first, where the record of another file has that. */
  foundWith?(file: WritableFile, foundAt: FoundAt): FoundSetting | undefined;
  /** Fills in an incomplete finding. Once the output has been taken over, it may show our own setting. */
  findAgain?(file: WritableFile, found: FoundSetting, wasTakenOver: boolean): Promise<FoundSetting>;
  /**
   * Returns the value as written, which is `wanted` brought into the device's range. Without `mayTakeOver` it leaves
   * alone whatever could not be handed back.
   */
  write(file: WritableFile, wanted: string, mayTakeOver: boolean): Promise<string>;
  /** The number that the device holds now, in the terms in which values are given to `write`. */
  readValue(file: WritableFile): Promise<number | undefined>;
  /** Some files hold several settings. Two values with the same key replace each other. */
  keyOf(value: string): string;
  /** For a file without a quantity: greater for a value that cools more, where that can be told. */
  coolingOf?(value: string): number | undefined;
  /** Whether the file shows this value after it was written. */
  readsBack(file: WritableFile, value: string): boolean;
  /** The setting in a file's text, in the form in which it is written. */
  settingIn(text: string): string;
  /** Whether the driver itself would show `shown` after `asked` was written. */
  explains?(file: WritableFile, asked: number, shown: number): Promise<boolean> | boolean;
  /** Whether a device that shows `seen` holds `written`. It decides alone, for files that are in other terms. */
  shows?(file: WritableFile, written: string, seen: string): Promise<boolean> | boolean;
  /** A file that says who drives the device, and whether its text shows that we no longer do. */
  modeFile?: {
    pathOf(located: Located): string;
    isTakenAway(file: WritableFile, mode: string, written: string): boolean;
  };
  /** In seconds: how often the value must be written again, for a device whose firmware otherwise takes it back. */
  refreshPeriod?(file: WritableFile): number | undefined;
  /** Makes a device safe while its value cannot be written. */
  fallBack?(file: WritableFile, found: FoundSetting, foundAt: FoundAt): Promise<void>;
  /** People set it too, as with a hotkey. Their choice stands while only level 0 has a value for it. */
  yieldsAtRest?: true;
  /** Whether the kernel or firmware may raise it for reasons of their own. A higher number must cool more. */
  hasOtherWriters?(file: WritableFile): boolean;
  /** For such a one: the least value that the kernel's governors call for now. */
  kernelDemand?(file: WritableFile): Promise<number>;
  /** For a fan that neither firmware nor the kernel would drive once it is handed back: its full speed. */
  fullSpeedIfUndriven?(file: WritableFile, found: FoundSetting): Promise<number | undefined> | number | undefined;
  /** Whether a setting that is found after a crash may be the crashed run's. Default: if it is one of `ownValues`. */
  mayBeOurs?(file: WritableFile, found: FoundSetting): boolean;
  /** Writes an `on-exit` value, where that takes more than `write`. */
  leaveAt?(file: WritableFile, value: string, found: FoundSetting): Promise<string | undefined>;
  /** For `on-exit="keep"`: makes safe whatever else was changed with it. */
  keep?(file: WritableFile, foundAt: FoundAt): Promise<void>;
  /** What `handBack` will do, for someone who has only the config: "gets back its first value". */
  handBackInWords(selector: Selector): string;
  /** Returns what it did, in words. Throws unless the device is back as it should be. */
  handBack(file: WritableFile, facts: HandBackFacts): Promise<string | undefined>;
}

/** What a kind says of its output. Where it says nothing, that is treated as a plain file. */
export interface OutputRules<S extends Selector = Selector> extends Partial<FileRules> {
  quantity?: Quantity;
  /** Of several controls' demands, the one that cools most stands, and not the last. It needs a `quantity`. */
  mostCoolingStands?: true;
  /** Its `write` knows a plain file, and leaves such a one's value and mode as they are. */
  writesPlainFiles?: true;
  /** Names the file without the machine at hand. Equal for two selectors that surely name one file. */
  fileKey(selector: S): string;
  /** The name of its driver, where the selector tells. */
  driverIn?(selector: S): string | undefined;
}

/** Rules for plain files that are known by their path. */
export interface SpecialFile extends Partial<FileRules> {
  paths: RegExp;
  /** It switches a device between us and its firmware, so it is handed back after the files beside it. */
  isSwitch?: true;
  /** What keeps its driver from obeying. */
  obstacle?(sysfs: Sysfs): FanObstacle | undefined;
  /** The file that lists the words which it takes. */
  choicesAt?(path: string): string;
}

/** What keeps a fan from being driven. */
export interface FanObstacle {
  /** A clause about the fan, such as "it is read-only". */
  reason: string;
  /** Whole sentences that say what to do. */
  remedy: string;
  /** Some machines obey all the same, so the daemon still tries. */
  mayWork?: true;
}

/** A write that is no use to try again soon. */
export function refusal(reason: string): Error {
  return systemError('ENOTSUP', reason);
}

/** Whether a read-back is so close to what was written that it is a driver's rounding. */
export function isRounded(asked: number, shown: number): boolean {
  return Math.abs(shown - asked) <= Math.abs(asked) * ROUNDING;
}

/** A hand-back that no later try could do better. */
export class CannotHandBack extends Error {}

export function joinPath(...parts: string[]): string {
  return parts.join('/').replace(/\/+/g, '/');
}

/** For devices that take a whole number from 0 to `highest`. */
export function clampedValue(wanted: string, highest = Infinity): string {
  const number = Number(wanted);
  if (!Number.isFinite(number)) throw systemError('ERANGE', 'it takes a whole number');
  return String(Math.max(0, Math.min(Math.round(number), highest)));
}

/** How much a value cools. One that is no number cools least. */
export function coolingOf(quantity: Quantity, value: string): number {
  const cooling = quantity.cooling(Number(value));
  return Number.isNaN(cooling) ? -Infinity : cooling;
}
