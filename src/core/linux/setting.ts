import { ascendingIntegers } from '../config/numbers.js';
import { readIfPossible, readInteger, wholeInteger, writeInsistently } from './attributes.js';
import { Fan } from './fan.js';
import type { Located, Selector } from './locate.js';
import { dutyReadBack, fullDuty, readsBackState } from './quirks.js';
import { type Sysfs, systemError } from './sysfs.js';

/** What an output held before our first write. */
export interface FoundSetting {
  value?: string;
  /** A fan's `pwmN_enable`. */
  mode?: number;
}

/** A read-back this close to what was written is a driver's rounding. */
const ROUNDING = 0.02;

/** One writable device at its present place: how it is written, read back and handed back. */
export class Setting {
  readonly path: string;

  constructor(
    private readonly sysfs: Sysfs,
    private readonly type: Selector['type'],
    readonly located: Located,
  ) {
    this.path = located.writePath ?? located.readPath;
  }

  get readsBack(): boolean {
    return readsBackState(this.located.driver);
  }

  private get isCpuCap(): boolean {
    return this.path.endsWith('/scaling_max_freq');
  }

  async find(): Promise<FoundSetting> {
    // A cap reads as the lowest of everyone's limits, so putting that back could make a passing one last.
    const value = (await this.hardwareMaximum()) ?? (await readIfPossible(this.sysfs, this.path));
    if (this.type === 'pwm') return { value, mode: await new Fan(this.sysfs, this.located).readMode() };
    // intel_powerclamp reads -1 when it is off.
    return { value: this.type === 'cooling-device' && value === '-1' ? '0' : value };
  }

  /** Returns the value as written, which is `wanted` brought into the device's range. */
  async write(wanted: string): Promise<string> {
    const value = await this.inRange(wanted);
    if (this.type === 'pwm') await new Fan(this.sysfs, this.located).drive(value);
    else await writeInsistently(this.sysfs, this.path, value);
    return value;
  }

  /** `idleValues` are level 0's, for a file that held no integer. Returns what it did, in words. */
  async handBack({ value, mode }: FoundSetting, idleValues: string[]): Promise<string | undefined> {
    if (this.type === 'pwm') return new Fan(this.sysfs, this.located).handBack(wholeInteger(value), mode);
    const first = (await this.hardwareMaximum()) ?? value;
    const isWord = first !== undefined && /^[\w-]+$/.test(first) && idleValues.length === 0;
    const values = wholeInteger(first) !== undefined || isWord ? [first!] : idleValues;
    for (const each of values) await writeInsistently(this.sysfs, this.path, each);
    return values.length > 0 ? values.join(', ') : undefined;
  }

  /** Whether the driver itself would show `seen` after `written`. */
  async explains(written: string, seen: string): Promise<boolean> {
    if (seen === written) return true;
    const [asked, shown] = [Number(written), Number(seen)];
    if (Math.abs(shown - asked) <= Math.abs(asked) * ROUNDING) return true;
    if (this.type === 'pwm') return Math.abs(shown - dutyReadBack(this.located.driver, asked)) <= 1;
    if (!this.isCpuCap) return false;
    const table = await this.frequencyTable();
    return shown === (table.findLast((step) => step <= asked) ?? table[0]);
  }

  private async inRange(wanted: string): Promise<string> {
    if (this.type !== 'pwm' && this.type !== 'cooling-device') return wanted;
    const number = Number(wanted);
    if (!Number.isFinite(number)) throw systemError('ERANGE', 'it takes a whole number');
    const highest =
      this.type === 'pwm'
        ? fullDuty(this.located.driver)
        : await readInteger(this.sysfs, `${this.located.directory}/max_state`);
    if (highest === 0 && number !== 0) throw systemError('ERANGE', 'it has no cooling states (max_state is 0)');
    return String(Math.max(0, Math.min(Math.round(number), highest ?? Infinity)));
  }

  private async hardwareMaximum(): Promise<string | undefined> {
    if (!this.isCpuCap) return undefined;
    const stated = await readInteger(this.sysfs, `${this.located.directory}/cpuinfo_max_freq`);
    return (stated ?? (await this.frequencyTable()).at(-1))?.toString();
  }

  private async frequencyTable(): Promise<number[]> {
    const text = await readIfPossible(this.sysfs, `${this.located.directory}/scaling_available_frequencies`);
    return ascendingIntegers(text ?? '');
  }
}
