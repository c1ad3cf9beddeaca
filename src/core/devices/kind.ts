import type { Attributes } from '../text/attributes.js';
import type { XmlElement } from '../text/xml.js';
import type { Sysfs } from '../system/sysfs.js';
import type { FanSettings } from './fan-settings.js';
import type { Location, Selector } from './location.js';
import type { OutputRules } from './output-rules.js';

export type Unit = 'C' | 'dC' | 'mC';

/** A piece of `schema/config.schema.json`, which the build puts together from these. */
export type SchemaPart = Record<string, unknown>;

interface KindBase {
  /** The word in `type="…"`. */
  type: string;
  /** Sony's daemon knows it. */
  classic?: true;
  /** What the element must and may hold, beyond what every resource does. */
  schema?: SchemaPart;
  /** Attributes that are read as C reads an integer, so that any text loads. */
  looseIntegers?: string[];
}

/** What a device's reading is, as far as the config tells. */
export interface Measure {
  /** `kernel-temperature` is a zone or a hwmon temperature. `any` is a file that may hold anything. */
  holds: 'kernel-temperature' | 'any' | 'other';
  /** The best guess, from the name of its file or its label. */
  seemsTemperature: boolean;
  isFanSpeed?: boolean;
  /** Where the kernel's interface fixes it. */
  unit?: Unit;
}

export interface Impossibility {
  /** A clause, such as "hwmon2 is the name of a directory". */
  reason: string;
  /** Whole sentences that say what to write. */
  remedy: string;
}

/** A type that stands for files of the machine. */
export interface DeviceKind<S extends Selector = Selector> extends KindBase {
  role: 'device';
  /** The attributes that say which device it is. */
  read(attributes: Attributes, element: XmlElement): Omit<S, 'type'>;
  /** For a fan that has a duty. */
  readFan?(attributes: Attributes): FanSettings | undefined;
  /** For a file that another program writes: in seconds, how old it may be. */
  readMaxAge?(attributes: Attributes): number | undefined;
  locate(sysfs: Sysfs, selector: S): Location;
  /** The number in its file's text, or NaN. Default: the integer that the text starts with. */
  parseReading?(text: string, selector: S): number;
  /** Default: something other than a temperature. */
  measure?(selector: S): Measure;
  /** What a log may call it, where that is not its path. */
  namesInLogs?(selector: S): string[] | undefined;
  /** A file that holds 1 while the reading cannot be trusted. */
  faultFlag?(readPath: string): string;
  /** It is a thermal zone, which the daemon keeps enabled and whose trips can wake it. */
  isZone?: true;
  /** For a type that takes a directory: the files in it that a path may name by mistake. */
  filesInside?: RegExp;
  /** How to make a selector that matches several devices match one. */
  ambiguityHint?: string;
  /** Why no machine has a device for this selector, where the config alone tells. */
  whyImpossible?(selector: S): Impossibility | undefined;
  /** The attribute, if this selector uses one that Sony's daemon lacks. */
  addedAttribute?(selector: S): string | undefined;
  /** For a type that is a read-only form of another: that one. */
  writableForm?: string;
  /** Absent for a read-only type. */
  output?: OutputRules<S>;
}

export interface Member {
  element: XmlElement;
  name: string;
  weight: number;
  /** It is marked `optional` in this place. */
  optional?: boolean;
}

/** A member as a derived resource sees it. Times are the engine's, in seconds. */
export interface MemberState {
  /** NaN while it fails. */
  readonly value: number;
  /** Its last good reading, or NaN, and since when it has failed. */
  readonly lastGood: number;
  readonly failingSince: number;
  /** Its reading as far as devices that work bear it out. */
  readonly borneOut: number;
  /** While no device's reading changes, it moves no further than `reach`, and no faster than `speed` a second. */
  readonly reach: number;
  readonly speed: number;
  /** The soonest that it could have moved so far by itself, in seconds from now. May be Infinity. */
  timeToMove(distance: number): number;
}

/** What a derived resource's arithmetic works on. */
export interface DerivedState {
  readonly members: readonly MemberState[];
  /** For each member, whether it can be done without. */
  readonly isOptional: readonly boolean[];
  /** What it carries from step to step, from when, and its member's reading then. They outlast failures and reloads. */
  carried: number;
  carriedAt: number;
  heldInput: number;
  /** As for a member. They start each step as the greatest of its members'. */
  reach: number;
  speed: number;
}

/** A type that is made of other resources. `Settings` are its own attributes. */
export interface DerivedKind<Settings = unknown> extends KindBase {
  role: 'derived';
  /** A value written to it is passed on to its members. */
  writable: boolean;
  /** Its reading is in the unit of its members. */
  keepsUnit: boolean;
  /** It reaches a threshold when a member does, so that the member's trips can stand for it. */
  followsAtOnce: boolean;
  /** Without one of its members it has no reading at all. */
  needsEveryMember?: true;
  /** It stands for whichever of its members there are. */
  isGroup?: true;
  read(attributes: Attributes, element: XmlElement): { members: Member[]; settings: Settings };
  /** What its reading is, to follow "It is". `reading` gives a number of its unit in words. */
  describe(settings: Settings, members: string[], reading: (value: number) => string): string;
  /** Its reading at `t`. It allocates nothing. */
  derive(state: DerivedState, settings: Settings, t: number): number;
  /** Its reading at this moment from its members' `borneOut`. Default: the highest of them. */
  borneOut?(state: DerivedState, settings: Settings): number;
  /** In seconds: for how long one reading after a time without any weighs too much in it. */
  settlingTime?(settings: Settings): number;
  /** In seconds: how far it trails a member that rises steadily. */
  lag?(settings: Settings): number;
  /** When it next needs a step though no device's reading changes, or Infinity. `t` is that of the last step. */
  deadline?(state: DerivedState, settings: Settings, t: number): number;
  /** In seconds: how far apart steps may be for it to follow a member that moves by itself. */
  longestStep?(state: DerivedState, settings: Settings): number;
  /** Makes the test that each written value must pass. */
  writeFilter?(settings: Settings): (value: string) => boolean;
  /** It hides small changes, as a gap between a trigger and its clear does. */
  hasHysteresis?(settings: Settings): boolean;
  /** How far its reading may stay from its member's, however long that stands still. */
  slack?(settings: Settings): number;
}

export interface Command {
  words: string[];
  /** In seconds. */
  timeLimit: number;
  environment?: Record<string, string>;
}

/** A type that does something when it is written, and holds nothing. */
export interface ActionKind<Settings = unknown> extends KindBase {
  role: 'action';
  /** The config names the program. Such a one may set hardware, so it is handed back like an output. */
  runsUsersProgram?: true;
  read(attributes: Attributes, element: XmlElement): Settings;
  /** Absent where the log line is all that it does. */
  command?(settings: Settings, value: string): Command;
}

export interface PowerOffKind extends KindBase {
  role: 'power-off';
  read(attributes: Attributes): { delay: number };
}

export interface ProgramSettings {
  words: string[];
  /** What the number that it prints is multiplied by. */
  scale: number;
  /** In seconds. */
  timeLimit: number;
  interval: number;
}

/** A sensor that is a program of the user's. */
export interface ProgramKind extends KindBase {
  role: 'program';
  read(attributes: Attributes, element: XmlElement): ProgramSettings;
}

/** A sensor that tells whether a fan has stalled. Whoever drives the fan knows, so nothing is read for it. */
export interface StallKind extends KindBase {
  role: 'stall';
  read(attributes: Attributes): { fanName: string };
}

export type Kind = DeviceKind | ProgramKind | StallKind | DerivedKind | ActionKind | PowerOffKind;
