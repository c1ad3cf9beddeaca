import {
  FIRST_LOOK_PATIENCE,
  readIfPossible,
  readInteger,
  succeeds,
  wholeInteger,
  writeInsistently,
} from './attribute-io.js';
import type { Driver } from './driver.js';
import { driverNamed } from './drivers/index.js';
import type { Located } from './location.js';
import type { FoundSetting, WritableFile } from './output-rules.js';

const MANUAL = 1;
const FULL_SPEED = 0;

export function modePath({ readPath }: Located): string {
  return `${readPath}_enable`;
}

/** Whether the fan is safe in this mode with nobody to write its duty. */
export function runsByItself(driver: Driver, mode: number | undefined): boolean {
  if (mode === undefined || driver.isManualMode(mode)) return false;
  return mode !== FULL_SPEED || driver.modeZero === 'full speed';
}

/** Turns a duty as the config gives it into the one that the file holds, or back. */
export function flipped({ driver, isInverted }: Located, duty: number): number {
  return isInverted ? Math.max(0, driverNamed(driver).fullDuty - duty) : duty;
}

/** How its driver behaves as this fan feels it. What the chip calls full speed stops an inverted fan. */
export function driverOfFan({ driver, isInverted }: Located): Driver {
  const chip = driverNamed(driver);
  return isInverted && chip.modeZero === 'full speed' ? { ...chip, modeZero: 'off' } : chip;
}

/** A hwmon `pwmN` with its `pwmN_enable`, which some chips lack. Its duties are higher for faster, however it is wired. */
export class Fan {
  readonly driver: Driver;
  readonly hasMode: boolean;
  private readonly sharedMode: string | undefined;

  constructor(private readonly file: WritableFile) {
    this.driver = driverOfFan(file);
    this.sharedMode = file.isPlain ? undefined : this.driver.sharedModeFile?.(file.sysfs, file.directory);
    this.hasMode = this.sharedMode !== undefined || file.sysfs.access(modePath(file)).exists;
  }

  async find(): Promise<FoundSetting> {
    const { sysfs, writePath, isPlain } = this.file;
    const mode = isPlain ? undefined : await this.readMode(FIRST_LOOK_PATIENCE);
    const value = await readIfPossible(sysfs, writePath, FIRST_LOOK_PATIENCE);
    const isReadable = !isPlain && this.hasMode && !this.sharedMode && sysfs.access(modePath(this.file)).readable;
    return mode === undefined && isReadable ? { value, isIncomplete: true } : { value, mode };
  }

  async findAgain(found: FoundSetting, wasTakenOver: boolean): Promise<FoundSetting> {
    const mode = await this.readMode(wasTakenOver ? undefined : FIRST_LOOK_PATIENCE);
    if (mode === undefined) return found;
    const { value, beside } = found;
    // Our own writes leave it manual, or in mode 0 at full duty. On some drivers even a duty alone does that.
    if (mode > MANUAL && runsByItself(this.driver, mode)) return { value, beside, mode };
    return wasTakenOver ? found : { value, beside, mode: this.driver.automaticMode ?? mode };
  }

  async readMode(patience?: number): Promise<number | undefined> {
    return this.hasMode && !this.sharedMode ? readInteger(this.file.sysfs, modePath(this.file), patience) : undefined;
  }

  async readDuty(): Promise<number | undefined> {
    return this.dutyIn(await readIfPossible(this.file.sysfs, this.file.writePath));
  }

  /** `text` is what its file held. */
  dutyIn(text: string | undefined): number | undefined {
    const held = wholeInteger(text);
    return held === undefined ? undefined : flipped(this.file, held);
  }

  /** Outside manual mode some drivers refuse a duty, and others accept it and do nothing. */
  async drive(duty: number): Promise<void> {
    if (this.hasMode) {
      const mode = await this.readMode();
      if (mode === undefined || !this.driver.isManualMode(mode)) await this.takeManualMode(duty);
    }
    await this.writeDuty(duty);
  }

  /** While its duty cannot be written, a fan is better off with its firmware or at full speed than stuck. */
  async fallBack(firstMode: number | undefined): Promise<void> {
    if (!this.hasMode) return;
    const mode = firstMode ?? this.driver.automaticMode;
    if (runsByItself(this.driver, mode)) await this.writeMode(mode!);
    else if (this.driver.modeZero === 'full speed') await this.writeMode(FULL_SPEED);
  }

  async runAtFullSpeed(): Promise<void> {
    const { fullDuty, modeZero } = this.driver;
    if (await succeeds(this.drive(fullDuty))) return;
    if (this.hasMode && modeZero === 'full speed' && (await succeeds(this.writeMode(FULL_SPEED)))) return;
    await this.writeDuty(fullDuty);
    // Outside manual mode a driver may accept a duty and do nothing.
    const mode = await this.readMode();
    const isFull = mode === FULL_SPEED && modeZero === 'full speed';
    if (mode !== undefined && !isFull && !this.driver.isManualMode(mode)) throw new Error(`it stays in mode ${mode}`);
  }

  writeDuty(duty: number): Promise<void> {
    return writeInsistently(this.file.sysfs, this.file.writePath, flipped(this.file, duty));
  }

  writeMode(mode: number): Promise<void> {
    return writeInsistently(this.file.sysfs, this.sharedMode ?? modePath(this.file), mode);
  }

  private async takeManualMode(duty: number): Promise<void> {
    try {
      await this.writeMode(MANUAL);
    } catch (error) {
      // It may be manual already, with only the mode's file failing.
      await succeeds(this.writeDuty(duty));
      throw error;
    }
  }
}
