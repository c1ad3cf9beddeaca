import type { Reading } from '../moments.js';
import type { LogFormat } from './format.js';
import { splitStamp } from './loop-stamps.js';
import { measured } from './measured.js';
import { type LineParser, readNamedLines } from './named-lines.js';

const CHIP = /^[\w.:+-]+-(isa|pci|i2c|spi|virtual|acpi|hid|mdio|scsi|sdio)-[\da-f-]+$/i;
const LABELLED = /^(\S.*?):(?:\s+(.*))?$/;
/** The degree sign is a space in the C locale, and anything at all after a wrong code page. */
const TEMPERATURE = /^([+-]?\d+[.,]\d)[^\w(]{1,3}?Â?°?([CF])\b/;
const OTHER_VALUE = /^([+-]?\d+(?:[.,]\d+)?) ?([numkMG]?)(RPM|V|W|A|J|Hz|%)(?!\w)/;
const FAILED = /^(N\/A|FAULT)\b/;
/** Limits that did not fit on their sensor's line, and what `sensors` says of a sensor that it cannot read. */
const ASIDE = /^\s+\(|^\s+(sensor =|ALARM)|^Adapter: |^ERROR: Can't get |^(intrusion\d|beep_enable|cpu\d_vid):/;
const RAW = /^\s+([a-z]+)\d+_([a-z_]+): (\S+)$/;
/** What is left of the output after grep. */
const SIGNED_READING = /^\S[^:]*:\s+[+-]\d+\.\d(Â?°| )[CF](\s+\(|$)/;

const PREFIXES: Record<string, number> = { n: 1e-9, u: 1e-6, m: 1e-3, '': 1, k: 1e3, M: 1e6, G: 1e9 };
const HERTZ_PER_MHZ = 1e6;
const RAW_UNITS = new Map([
  ['temp', 'C'],
  ['fan', 'rpm'],
  ['power', 'W'],
  ['in', 'V'],
  ['curr', 'A'],
  ['freq', 'MHz'],
]);

/** A reading of `sensors -u` or `-j`. `type` is the `temp` of `temp1_input`. */
export function rawReading(label: string, chip: string | undefined, type: string, value: number): Reading {
  const scaled = type === 'freq' ? value / HERTZ_PER_MHZ : value;
  return measured(label, Number.isFinite(value) ? scaled : undefined, { unit: RAW_UNITS.get(type), device: chip });
}

/** `sensors` changes the prefix with the size of a reading, as from `980.00 mW` to `1.02 W`. */
function readingOf(label: string, device: string | undefined, text: string): Reading | undefined {
  const [, degrees, scale] = TEMPERATURE.exec(text) ?? [];
  if (degrees) return measured(label, Number(degrees.replace(',', '.')), { unit: scale, device });
  const [, number, prefix, symbol] = OTHER_VALUE.exec(text) ?? [];
  if (!number) return FAILED.test(text) ? measured(label, undefined, { device }) : undefined;
  const value = (Number(number.replace(',', '.')) * PREFIXES[prefix!]!) / (symbol === 'Hz' ? HERTZ_PER_MHZ : 1);
  const unit = symbol === 'Hz' ? 'MHz' : symbol === 'RPM' ? 'rpm' : symbol;
  return measured(label, Number(value.toPrecision(12)), { unit, device });
}

function newParser(): LineParser {
  let chip: string | undefined;
  /** A label alone on its line: a long one, or any under `-u`. */
  let label: string | undefined;
  return (text) => {
    if (CHIP.test(text)) {
      [chip, label] = [text, undefined];
      return 'own';
    }
    if (ASIDE.test(text)) return 'own';
    const [, type, subfeature, raw] = RAW.exec(text) ?? [];
    const waiting = label;
    if (type) {
      if (subfeature === 'fault' && Number(raw) !== 0 && waiting === undefined) return 'fault';
      if (waiting === undefined || (subfeature !== 'input' && subfeature !== 'average')) return 'own';
      label = undefined;
      return rawReading(waiting, chip, type, Number(raw));
    }
    label = undefined;
    const [, name, value] = LABELLED.exec(text) ?? [];
    if (name === undefined) return waiting === undefined ? undefined : readingOf(waiting, chip, text.trim());
    if (value !== undefined) return readingOf(name.trim(), chip, value);
    label = name.trim();
    return 'own';
  };
}

/** lm-sensors' `sensors`, also with `-f`, `-A` or `-u`. */
export const sensorsText: LogFormat = {
  name: 'sensors',
  recognises(head) {
    const lines = head.map((text) => splitStamp(text)[1]);
    const hasChip = lines.some((text, index) => CHIP.test(text) && LABELLED.test(lines[index + 1] ?? ''));
    // A report that only quotes `sensors` above its own table is not its log.
    return hasChip && lines.filter(newParser()).length * 4 > lines.length;
  },
  open: (findings, head) => readNamedLines(findings, head, newParser),
};

/** Some of its lines, picked with grep. A single one is a table already. */
export const sensorsLines: LogFormat = {
  ...sensorsText,
  mayTakeTurns: true,
  yieldsToPlainLoop: true,
  recognises(head) {
    const lines = head.map((text) => splitStamp(text)[1]).filter((text) => SIGNED_READING.test(text));
    return lines.length * 3 > head.length && new Set(lines.map((text) => text.split(':')[0])).size > 1;
  },
};
