import { readIfPossible, readInteger, succeeds, writeInsistently } from './attribute-io.js';
import type { Driver } from './driver.js';
import { driverNamed } from './drivers/index.js';
import type { Located } from './location.js';
import type { FoundSetting, WritableFile } from './output-rules.js';

const MANUAL = 1;
const FULL_SPEED = 0;
/** In seconds. What a fan is found at decides how it is handed back, so a slow chip is waited for. */
const FIRST_LOOK_PATIENCE = 10;

export function modePath({ readPath }: Located): string {
  return `${readPath}_enable`;
}

/** Whether the fan is safe in this mode with nobody to write its duty. */
export function runsByItself(driver: Driver, mode: number | undefined): boolean {
  if (mode === undefined || driver.isManualMode(mode)) return false;
  return mode !== FULL_SPEED || driver.modeZero === 'full speed';
}

/** A hwmon `pwmN` with its `pwmN_enable`, which some chips lack. */
export class Fan {
  readonly driver: Driver;
  readonly hasMode: boolean;

  constructor(private readonly file: WritableFile) {
    this.driver = driverNamed(file.driver);
    this.hasMode = file.sysfs.access(modePath(file)).exists;
  }

  async find(): Promise<FoundSetting> {
    const { sysfs, writePath, isPlain } = this.file;
    const mode = isPlain ? undefined : await this.readMode(FIRST_LOOK_PATIENCE);
    const value = await readIfPossible(sysfs, writePath, FIRST_LOOK_PATIENCE);
    const isReadable =
      !isPlain && this.hasMode && !this.driver.hasWriteOnlyMode && sysfs.access(modePath(this.file)).readable;
    return mode === undefined && isReadable ? { value, isIncomplete: true } : { value, mode };
  }

  async findAgain(found: FoundSetting, wasTakenOver: boolean): Promise<FoundSetting> {
    const mode = await this.readMode(wasTakenOver ? undefined : FIRST_LOOK_PATIENCE);
    if (mode === undefined) return found;
    // Our own writes leave it manual, or in mode 0 at full duty. On some drivers even a duty alone does that.
    if (mode > MANUAL && runsByItself(this.driver, mode)) return { value: found.value, mode };
    return wasTakenOver ? found : { value: found.value, mode: this.driver.automaticMode ?? mode };
  }

  async readMode(patience?: number): Promise<number | undefined> {
    return this.hasMode ? readInteger(this.file.sysfs, modePath(this.file), patience) : undefined;
  }

  readDuty(): Promise<number | undefined> {
    return readInteger(this.file.sysfs, this.file.writePath);
  }

  /** Outside manual mode some drivers refuse a duty, and others accept it and do nothing. */
  async drive(duty: number | string): Promise<void> {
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
  }

  writeDuty(duty: number | string): Promise<void> {
    return writeInsistently(this.file.sysfs, this.file.writePath, duty);
  }

  writeMode(mode: number): Promise<void> {
    return writeInsistently(this.file.sysfs, modePath(this.file), mode);
  }

  private async takeManualMode(duty: number | string): Promise<void> {
    try {
      await this.writeMode(MANUAL);
    } catch (error) {
      // It may be manual already, with only the mode's file failing.
      await succeeds(this.writeDuty(duty));
      throw error;
    }
  }
}
