import type { Sysfs } from '../system/sysfs.js';
import { readInteger, succeeds, writeInsistently } from './attribute-io.js';
import { driverNamed } from './drivers/index.js';
import type { Located } from './location.js';

const MANUAL = 1;

export function modePath({ readPath }: Located): string {
  return `${readPath}_enable`;
}

/** A hwmon `pwmN` with its `pwmN_enable`, which some chips lack. */
export class Fan {
  private readonly hasMode: boolean;

  constructor(
    private readonly sysfs: Sysfs,
    private readonly located: Located,
  ) {
    this.hasMode = sysfs.access(modePath(located)).exists;
  }

  readMode(): Promise<number | undefined> {
    return readInteger(this.sysfs, modePath(this.located));
  }

  /** Outside manual mode some drivers refuse a duty, and others accept it and do nothing. */
  async drive(duty: number | string): Promise<void> {
    if (this.hasMode) {
      const mode = await this.readMode();
      if (mode === undefined || !driverNamed(this.located.driver).isManualMode(mode)) await this.writeMode(MANUAL);
    }
    await writeInsistently(this.sysfs, this.located.readPath, duty);
  }

  /** Gives back the first duty and mode, or else full speed. Returns what it did, in words. */
  async handBack(duty: number | undefined, firstMode: number | undefined): Promise<string> {
    const { driver, readPath } = this.located;
    const mode = this.hasMode ? (firstMode ?? driverNamed(driver).automaticMode) : MANUAL;
    // The duty goes first, while the fan still takes one.
    const dutyIsBack = duty !== undefined && (await succeeds(writeInsistently(this.sysfs, readPath, duty)));
    if (mode !== undefined && (dutyIsBack || !driverNamed(driver).isManualMode(mode))) {
      if (!this.hasMode) return `duty ${duty}`;
      if (await succeeds(this.writeMode(mode))) return dutyIsBack ? `mode ${mode}, duty ${duty}` : `mode ${mode}`;
    }
    await this.runAtFullSpeed();
    return 'full speed, because its first setting could not be put back';
  }

  /** Does nothing unless `mode` is one in which the chip drives the fan. */
  async returnToAutomatic(mode: number): Promise<void> {
    if (mode > MANUAL && !driverNamed(this.located.driver).isManualMode(mode)) await this.writeMode(mode);
  }

  private async runAtFullSpeed(): Promise<void> {
    const { driver, readPath } = this.located;
    if (await succeeds(this.drive(driverNamed(driver).fullDuty))) return;
    if (this.hasMode && driverNamed(driver).modeZero === 'full speed' && (await succeeds(this.writeMode(0)))) return;
    await writeInsistently(this.sysfs, readPath, driverNamed(driver).fullDuty);
  }

  private writeMode(mode: number): Promise<void> {
    return writeInsistently(this.sysfs, modePath(this.located), mode);
  }
}
