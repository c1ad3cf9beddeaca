import type { Sysfs } from '../system/sysfs.js';
import type { FanObstacle, FileRules, SpecialFile, WritableFile } from './output-rules.js';

/** A trip point that does nothing but raise an interrupt, and so is ours to move. */
export interface WakeTrip {
  /** The files that we write, each with the value that hands it back. */
  handBack: [path: string, value: string][];
  /** Arms it at a reading, or disarms it. */
  set(reading: number | undefined): Promise<void>;
}

export interface WakeTrips {
  high?: WakeTrip;
  low?: WakeTrip;
  /** A file on which the driver signals, where it does not use netlink. */
  signalFile?: string;
}

/** A trip's files all start with `prefix`. */
export interface TripFiles {
  prefix: string;
  type: string | undefined;
}

export type { FanObstacle };

type NeededRules = 'find' | 'findAgain' | 'write' | 'readValue' | 'shows' | 'mayBeOurs' | 'handBack';

/** The part of a fan's `FileRules` in which drivers differ. */
export type FanRules = Required<Pick<FileRules, NeededRules>> &
  Pick<FileRules, 'fallBack' | 'refreshPeriod' | 'keep'> &
  Pick<Required<FileRules>['modeFile'], 'isTakenAway'>;

/** The same for a `pwmN_enable` that a config writes as a plain file. */
export type ModeFileRules = Pick<FileRules, 'find' | 'write' | 'refreshPeriod' | 'leaveAt' | 'handBack'>;

/** How a driver behaves. `USUAL_DRIVER` has what most do, and a file in `drivers/` what one does differently. */
export interface Driver {
  /** The duty of full speed. */
  fullDuty: number;
  /** Whether a `pwmN_enable` value leaves the duty to us. */
  isManualMode: (mode: number) => boolean;
  /** What the fan does in mode 0. */
  modeZero: 'full speed' | 'off' | 'last duty';
  /** The mode that gives the fan to its firmware, where there is just one. It serves when the first is not known. */
  automaticMode?: number;
  /** Manual mode at the highest duty may read as mode 0. */
  hasFalseModeZero?: true;
  /** It refuses an automatic mode while the chip's own curve does not ascend. */
  checksCurve?: true;
  /** A mode that cannot be read and serves all of the chip's fans, where it has one. */
  sharedModeFile?(sysfs: Sysfs, directory: string): string | undefined;
  /** What `pwmN` reads after `duty` was written. */
  dutyReadBack(duty: number): number;
  /** A duty only names a speed to its controller, so no wiring can turn it round. */
  isNeverInverted?: true;
  /** Below this duty the fan is switched off. */
  lowestTurningDuty: number;
  /** The firmware may stop the fan whatever its duty, so that 0 rpm is no stall. */
  stopsFanByItself?(sysfs: Sysfs, directory: string): boolean;
  /** Whether a speed is the driver's stand-in for "no reading". */
  isFalseSpeed: (rpm: number) => boolean;
  /** For fans that are not driven through `pwmN`: each one's channel, and its file relative to the chip's directory. */
  fanFiles?(sysfs: Sysfs, directory: string): [channel: string, file: string][];
  /** For such a file: the one that switches its fan between us and the firmware. */
  fanSwitchOf?: (path: string) => string | undefined;
  /** What it does differently for this fan. It may build on the `usual` rules. */
  fanRules?(file: WritableFile, usual: FanRules): Partial<FanRules> | undefined;
  /** The same for a `pwmN` that a config writes as a plain file. */
  plainDutyRules?(usual: FanRules): Partial<FanRules>;
  modeFileRules?(usual: ModeFileRules): Partial<ModeFileRules>;
  fanObstacle?(sysfs: Sysfs, directory: string, channel: string): FanObstacle | undefined;
  /** Whether its fans are handed back to the firmware, whatever mode they were found in. */
  alwaysReturnsToFirmware?(sysfs: Sysfs, directory: string): boolean;
  /** The type of the cooling device through which the kernel drives the same fan. */
  coolingDeviceOfFan?: string;

  /** Whether a temperature is the driver's stand-in for "no reading". */
  isFalseTemperature: (value: number) => boolean;
  readingKeepsDiskAwake?: true;
  /** On a chip that has both labels, the first reads higher than the real temperature. */
  offsetInput?: { label: string; trueLabel: string };
  /** Which of a zone's trips only raise an interrupt. Nothing if it is not this driver's zone after all. */
  findWakeTrips?(sysfs: Sysfs, directory: string, trips: TripFiles[]): Promise<WakeTrips | undefined>;

  /** Whether a cooling device reads back the state that was asked for. If not, it still shows whether it is on. */
  showsExactState: boolean;
  /** For a cooling device that slows the processor: how many states make one level of `init`'s. */
  statesPerLevel?: number;
  /** The share of the top frequency that each state takes off. */
  slowdownPerState?: number;
  /** The driver silently stays below this state, unless a module option raises it. */
  stateLimit?: { state: number; option: string };

  /** For a cpufreq driver: `cpuinfo_max_freq` falls while turbo is off, for whatever reason. */
  maximumFollowsTurbo?: true;
  turboSwitch?: { path: string; off: string };
  /** The file of a policy that shows its top frequency with turbo, even while that is off. */
  turboFrequencyFile?: string;

  /** Files of its own that a config can write as plain ones. */
  files?: SpecialFile[];

  /** Where its chip is not named after its module: what people write in its place, and the chip's `name`. */
  misnomer?: { written: RegExp; chip: string };
  /** Its chip only measures. */
  hasNoFans?: true;
  isGpu?: true;
  isFlashDrive?: true;
  /** The mode in which a fan follows its `pwmN_auto_*` files. */
  curveMode?: number;
  /** Each read restarts the timer after which it would fall asleep. */
  readsKeepAwake?: true;
  /** One of its duties drives a pump. */
  hasPump?: true;
  /** Its one fan is known to cool the processor. */
  coolsProcessor?: true;
  /** The labels or channels that are the processor's temperature, by how surely they stand for the whole of it. */
  processorInputs?: { package?: RegExp; part?: RegExp; nearby?: RegExp };
  /**
   * The processor slows itself down at its `crit` limit. Where none is shown, these are the limits in °C of most
   * models and of the hottest.
   */
  protectsItself?: { usualCelsius: number; highestCelsius: number };
}

/** `names` matches a chip's `name`, the `type` of a zone or a cooling device, or a `scaling_driver`. */
export type DriverOddities = Partial<Driver> & { names?: RegExp };

export const USUAL_DRIVER: Driver = {
  fullDuty: 255,
  isManualMode: (mode) => mode === 1,
  modeZero: 'full speed',
  dutyReadBack: (duty) => duty,
  lowestTurningDuty: 1,
  isFalseSpeed: (rpm) => rpm < 0,
  isFalseTemperature: () => false,
  showsExactState: true,
};
