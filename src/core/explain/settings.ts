import { driverNameOf, handsBack, pathOf, quantityOf } from '../config/resources.js';
import type { Config, Resource } from '../config/types.js';
import { driverNamed } from '../devices/drivers/index.js';
import { AUTO, clampedValue, type Quantity } from '../devices/output-rules.js';
import { liftsCap, plainInteger } from '../lint/analysis/outputs.js';
import { parseCInteger } from '../text/numbers.js';
import type { Setting } from './types.js';

const NO_CAP = 'no cap';
/** Qualcomm's file for the caps of all CPUs takes `CPU:KHZ`. */
const CAPS_BY_CPU = /\/parameters\/cpu_max_freq$/;
const LEAST_THAT_CAPS_NOTHING = 2 ** 31 - 1;

const rounded = (amount: number, decimals: number) => Number(amount.toFixed(decimals));

export function settingOf(output: Resource, value: string): Setting {
  const quantity = quantityOf(output);
  const number = quantity ? numberIn(output, quantity, value) : NaN;
  if (!quantity || !(number >= 0)) return { value, text: plainText(output, value) };
  if (liftsCap(quantity, number)) return { value, text: NO_CAP };
  const measured = (amount: number, unit: Setting['unit'], decimals: number): Setting => ({
    value,
    text: `${rounded(amount, decimals)} ${unit}`,
    amount,
    unit,
  });
  switch (quantity.name) {
    case 'cpu-frequency':
      return measured(number / 1e3, 'MHz', number < 1e4 ? 3 : 1);
    case 'device-frequency':
      return measured(number / 1e6, 'MHz', number < 1e7 ? 6 : 1);
    case 'power-limit':
      return measured(number / 1e6, 'W', 6);
    case 'cooling-state':
      return { value, text: `state ${number}`, amount: number, unit: 'state' };
    case 'duty': {
      const percent = (100 * number) / driverNamed(driverNameOf(output)).fullDuty;
      // Only a fan that stands is at 0 %, and only one at full speed at 100 %.
      return measured(percent, '%', percent < 1 || percent > 99 ? 1 : 0);
    }
  }
}

/** The number that reaches the device, or NaN. The daemon brings a fan's or a cooling device's into its range. */
function numberIn(output: Resource, { name }: Quantity, value: string): number {
  if (name === 'cpu-frequency' && parseCInteger(value).whole) return parseCInteger(value).value;
  if (name !== 'duty' && name !== 'cooling-state') return plainInteger(value);
  const highest = name === 'duty' ? driverNamed(driverNameOf(output)).fullDuty : Infinity;
  if (handsBack(output, AUTO)) return Number.isFinite(Number(value)) ? Number(clampedValue(value, highest)) : NaN;
  return plainInteger(value) <= highest ? plainInteger(value) : NaN;
}

function plainText(output: Resource, value: string): string {
  if (value === '') return '""';
  if (!CAPS_BY_CPU.test(pathOf(output) ?? '')) return value;
  return value
    .replace(/ +/g, ' / ')
    .replace(/(\d+):(\d+)/g, (_, cpu: string, cap: string) =>
      Number(cap) >= LEAST_THAT_CAPS_NOTHING ? `cpu${cpu} ${NO_CAP}` : `cpu${cpu} ${rounded(Number(cap) / 1e3, 1)} MHz`,
    );
}

/** The settings of those of `names` that have a value. */
export function settingsOf(config: Config, values: ReadonlyMap<string, string>, names: string[]): Map<string, Setting> {
  const written = names.filter((name) => values.has(name));
  return new Map(written.map((name) => [name, settingOf(config.resourceByName.get(name)!, values.get(name)!)]));
}

/** Equal for two settings that do the same, however they are spelt. */
export function settingKey(setting: Setting | null | undefined): string {
  if (!setting) return '';
  const { amount, unit, text, value, least } = setting;
  const own = amount !== undefined ? `${amount} ${unit}` : text === NO_CAP ? text : `=${value}`;
  return least ? `${settingKey(least)} to ${own}` : own;
}
