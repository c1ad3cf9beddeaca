import type { Sysfs } from '../system/sysfs.js';
import { leadingInteger } from '../text/numbers.js';
import type { DeviceKind, Measure } from './kind.js';
import { kindNamed, KINDS } from './kinds/index.js';
import type { Location, Selector } from './location.js';
import type { OutputRules } from './output-rules.js';

/** Turns a path or a selector into files. A selector that matches several devices is never a guess. */
export function locate(sysfs: Sysfs, selector: Selector): Location {
  return deviceKindOf(selector).locate(sysfs, selector);
}

/** The number in the text that a device's file holds, or NaN. */
export function parseReading(selector: Selector, text: string): number {
  const kind = deviceKindOf(selector);
  return kind.parseReading ? kind.parseReading(text, selector) : leadingInteger(text);
}

export function measureOf(selector: Selector): Measure {
  return deviceKindOf(selector).measure?.(selector) ?? { holds: 'other', seemsTemperature: false };
}

/** The rules of its own kind. For a plain file, those of the kind that such a file belongs to. */
export function rulesOf(selector: Selector): OutputRules | undefined {
  const own = deviceKindOf(selector).output;
  if (!own || own.quantity) return own;
  return QUANTITY_RULES.find(({ quantity }) => quantity!.files.test(selector.path ?? '')) ?? own;
}

const QUANTITY_RULES = KINDS.flatMap((kind) => (kind.role === 'device' && kind.output?.quantity ? [kind.output] : []));

export function deviceKindOf({ type }: Selector): DeviceKind {
  const kind = kindNamed(type);
  if (kind?.role !== 'device') throw new Error(`there is no device of the type "${type}"`);
  return kind;
}

/** Whether the value `auto` hands such an output back. A plain file gets the same word as text. */
export function takesAuto(selector: Selector): boolean {
  return deviceKindOf(selector).output?.quantity !== undefined;
}
