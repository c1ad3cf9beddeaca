import { CALL_TIME_LIMIT } from '../daemon/waiting/limits.js';
import { readInteger } from '../devices/attribute-io.js';
import { tachometerPath } from '../devices/tachometer.js';
import { captured } from '../discovery/reader.js';
import { now, pause, within } from '../system/time.js';
import type { HeldFan } from './held-fan.js';
import type { Interruption } from './interruption.js';
import { FanProblem, type Progress } from './result.js';
import { TachometerLog } from './tachometer-log.js';

/** In seconds: how often the tachometers are read, and how often the duty is checked. */
export const POLL = 0.2;
const CHECK_PERIOD = 1;
/** In seconds: how long a tachometer gets to give its first reading. */
const FIRST_READING_TIME = 3;
/** In seconds: how long a fan gets full duty before it is handed back. */
const SPIN_UP = { least: 1, most: 3 };

export type StepProgress = Pick<Progress, 'step' | 'share' | 'rpm'>;

/** One fan under test: sets its duty, and watches the tachometers of its chip. Every wait can be interrupted. */
export class Bench {
  /** All of the chip's at first. */
  tachometers: TachometerLog[];
  /** When the duty was last changed. */
  changedAt = now();
  private isIdentified = false;
  private wasSlowed = false;
  private checkedAt = -Infinity;
  private wasOverruled = false;
  private progress: StepProgress = { step: '', share: 0 };

  constructor(
    readonly fan: HeldFan,
    private readonly interruption: Interruption,
    private readonly onProgress: (progress: StepProgress) => void,
  ) {
    const { sysfs, directory } = fan.file;
    this.tachometers = captured(sysfs.list(directory), /^(fan\d+)_input$/).map(
      (channel) => new TachometerLog(channel, sysfs.label(`${directory}/${channel}_label`)),
    );
  }

  announce(step: string, share = this.progress.share): void {
    this.progress = { step, share };
    this.showProgress();
  }

  /** From here on only these are read, and they must keep answering. */
  keepTo(tachometers: TachometerLog[]): void {
    this.tachometers = tachometers;
    this.isIdentified = true;
  }

  async begin(): Promise<void> {
    await this.interruption.during(this.fan.inspect());
    // Without a reading from before, a tachometer could not be seen to rise.
    await this.until(FIRST_READING_TIME, () => this.tachometers.every(({ rpm }) => !Number.isNaN(rpm)));
  }

  async set(duty: number): Promise<void> {
    const { fan, interruption } = this;
    const slows = duty < fan.driver.fullDuty;
    if (slows) await this.yieldToKernel();
    interruption.check();
    this.wasSlowed ||= slows;
    await interruption.during(fan.set(duty));
    this.changedAt = now();
  }

  /** Lets it run as it was found, until the next `set`. */
  async letGo(): Promise<void> {
    await this.fan.handBack();
    this.changedAt = now();
  }

  /** Watches until `isDone`, which is given the seconds since the call, or for `limit` seconds. Returns `isDone`. */
  async until(limit: number, isDone: (elapsed: number) => boolean): Promise<boolean> {
    const { fan, interruption } = this;
    for (const start = now(); now() < start + limit;) {
      await interruption.pause(POLL);
      if (fan.needsRefresh) await interruption.during(fan.set(fan.duty!));
      await interruption.during(this.read());
      await this.checkSetting();
      const silent = this.tachometers.find(({ lastReadAt }) => now() > lastReadAt + CALL_TIME_LIMIT);
      if (silent && this.isIdentified) throw new FanProblem(`its tachometer ${silent.channel} can no longer be read`);
      this.showProgress();
      if (isDone(now() - start)) return true;
    }
    return false;
  }

  async wait(seconds: number): Promise<void> {
    await this.until(seconds, () => false);
  }

  /**
   * Hands the fan back, however the test ended. It is spun up first, since the duty that it gets back may keep a fan
   * turning and yet not start it.
   */
  async end(): Promise<void> {
    if (this.wasSlowed) await within(SPIN_UP.most * 1000, this.spinUp());
    await this.fan.handBack();
  }

  private async spinUp(): Promise<void> {
    const { fan, tachometers } = this;
    const start = now();
    const isTurning = (each: TachometerLog) => each.rpm > each.at(start);
    const isDone = () => this.isIdentified && now() >= start + SPIN_UP.least && tachometers.every(isTurning);
    try {
      await fan.set(fan.driver.fullDuty);
    } catch {
      return;
    }
    while (now() < start + SPIN_UP.most && !isDone()) await pause(POLL * 1000).then(() => this.read());
  }

  private async read(): Promise<void> {
    const { file, driver } = this.fan;
    const reads = this.tachometers.map(async (each) => {
      const rpm = await readInteger(file.neighbours, tachometerPath(file, each.channel));
      if (rpm !== undefined && !driver.isFalseSpeed(rpm)) each.add(rpm);
    });
    await Promise.all(reads);
  }

  /** A chip may show an old duty for a moment, so only a second mismatch in a row counts. */
  private async checkSetting(): Promise<void> {
    const { fan, interruption } = this;
    if (now() < this.checkedAt + CHECK_PERIOD) return;
    this.checkedAt = now();
    if (fan.duty !== undefined && fan.duty < fan.driver.fullDuty) await this.yieldToKernel();
    const isOverruled = await interruption.during(fan.isOverruled());
    if (isOverruled && this.wasOverruled) throw new FanProblem('its firmware or another program overwrites its duty');
    this.wasOverruled = isOverruled;
  }

  private async yieldToKernel(): Promise<void> {
    if (await this.interruption.during(this.fan.isNeededByKernel()))
      throw new FanProblem("the kernel's own governor needs it at this temperature, so it is not slowed");
  }

  private showProgress(): void {
    this.onProgress({ ...this.progress, rpm: this.isIdentified ? this.tachometers[0]!.rpm : undefined });
  }
}
