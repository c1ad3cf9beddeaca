import type { Sysfs } from '../system/sysfs.js';
import { readIfPossible, wholeInteger, writeInsistently } from './attribute-io.js';
import { driverNamed } from './drivers/index.js';
import { deviceKindOf, rulesOf } from './locate.js';
import type { Located, Selector } from './location.js';
import type { FoundSetting, OutputRules, WritableFile } from './output-rules.js';

/** A read-back this close to what was written is a driver's rounding. */
const ROUNDING = 0.02;

/** One writable device at its present place: how it is written, read back and handed back. */
export class OutputFile {
  readonly path: string;
  private readonly file: WritableFile;
  private readonly rules: OutputRules;

  constructor(
    private readonly sysfs: Sysfs,
    selector: Selector,
    readonly located: Located,
  ) {
    this.path = located.writePath ?? located.readPath;
    this.file = { ...located, sysfs, writePath: this.path };
    const known = rulesOf(selector);
    this.rules = known?.uncapped ? known : deviceKindOf(selector).output!;
  }

  get readsBack(): boolean {
    return driverNamed(this.located.driver).readsBack;
  }

  async find(): Promise<FoundSetting> {
    if (this.rules.find) return this.rules.find(this.file);
    return { value: (await this.rules.uncapped?.(this.file)) ?? (await readIfPossible(this.sysfs, this.path)) };
  }

  /** Returns the value as written, which is `wanted` brought into the device's range. */
  async write(wanted: string): Promise<string> {
    if (this.rules.write) return this.rules.write(this.file, wanted);
    await writeInsistently(this.sysfs, this.path, wanted);
    return wanted;
  }

  /** `idleValues` are level 0's, for a file that held no integer. Returns what it did, in words. */
  async handBack(found: FoundSetting, idleValues: string[]): Promise<string | undefined> {
    if (this.rules.handBack) return this.rules.handBack(this.file, found);
    const first = (await this.rules.uncapped?.(this.file)) ?? found.value;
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
    return (await this.rules.explains?.(this.file, asked, shown)) ?? false;
  }
}
