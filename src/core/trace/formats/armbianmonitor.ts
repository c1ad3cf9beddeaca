import { field, type Findings, type Moment, type Reading } from '../moments.js';
import { DAY, parseStamp } from '../stamps.js';
import { parseValue } from '../values.js';
import { byLines, type LogFormat, words } from './format.js';

const HEADER = /^\s*Time\s+(.*?)\s*load %cpu %sys %usr %nice %io %irq(.*)$/;
const ROW = /^\s*(\d\d:\d\d:\d\d):?\s+(.*?)\s*(\d+[.,]\d+)((?:\s*-?\d+%){6})(.*)$/;
const REPORT_START = /^\s*sbc-bench v\d/;
const SHARES = ['%cpu', '%sys', '%usr', '%nice', '%io', '%irq'];
/** After the shares: `46.2 °C`, `1.0335V`, `0/4`, or `n/a°C`. */
const LATER_CELL = /[^\s°]+(?: ?Â?°C)?/g;
const TIME = field('Time', { quantity: 'time' });
const LOAD_AVERAGE = field('load', { quantity: 'other' });
const SHARE_FIELDS = SHARES.map((name) =>
  field(name, name === '%cpu' ? { unit: '%', quantity: 'load', part: 'cpu' } : { unit: '%', quantity: 'other' }),
);

/** `heading` is `CPU`, `big.LITTLE`, `cpu0/cpu4/cpu6`, or on a Raspberry Pi `fake/real`: asked for, and got. */
function clocksOf(heading: string, text: string): Reading[] {
  const clocks = text.match(/\d+|n\/a|-+/g) ?? [];
  const names = heading.replace(/\s*n\/a/, '').split(/[./]/);
  return clocks.map((clock, index) => {
    const name = names[index] || `CPU${index}`;
    const quantity = name === 'fake' ? 'other' : 'frequency';
    return [field(`${name} frequency`, { unit: 'MHz', quantity, part: 'cpu' }), /\d/.test(clock) ? clock : undefined];
  });
}

/** A cell is left out where its sensor gave nothing, so the names only count while the temperature is in its place. */
function laterReadings(names: string[], text: string): Reading[] {
  const cells = text.match(LATER_CELL) ?? [];
  const isTemperature = (name: string) => /^(Temp|Tcpu|CPU|SoC)$/.test(name);
  return names.map((name, index) => {
    const isSure = cells.length === names.length || (index === 0 && /C$/.test(cells[0] ?? ''));
    const { value, unit } = (isSure ? parseValue(cells[index]!) : undefined) ?? {};
    if (isTemperature(name) || unit === 'C') {
      const part = isTemperature(name) ? 'cpu' : 'other';
      return [field(name, { unit: 'C', quantity: 'temperature', part }), value];
    }
    if (name === 'mW' || unit === 'W')
      return [field(name, { unit: unit ?? name, quantity: 'power', part: 'board' }), value];
    return [field(name, { unit, quantity: unit ? 'other' : undefined }), value];
  });
}

/** A report prints its last measurement above the earlier ones. Its day starts after the longest pause. */
function addInOrder(findings: Findings, tables: Moment[][]): void {
  const startOf = (table: Moment[]) => parseStamp(String(table[0]!.readings[0]![1]))?.clock ?? 0;
  const written = tables.splice(0).filter((table) => table.length > 0);
  const sorted = written.toSorted((a, b) => startOf(a) - startOf(b));
  const pauses = sorted.map((table, index) => (startOf(table) - startOf(sorted.at(index - 1)!) + DAY) % DAY);
  const first = pauses.indexOf(Math.max(...pauses));
  const ordered = [...sorted.slice(first), ...sorted.slice(0, first)];
  if (ordered.some((table, index) => table !== written[index])) {
    findings.notices.push(`Put the report's ${written.length} tables in the order of their times.`);
  }
  for (const moment of ordered.flat()) findings.add(moment);
}

/** The table of `armbianmonitor -m` and `sbc-bench -m`, and the reports of sbc-bench, which hold several. */
export const armbianmonitor: LogFormat = {
  name: 'armbianmonitor or sbc-bench',
  recognises: (head) => head.some((text) => HEADER.test(text) || REPORT_START.test(text)),
  open(findings, head) {
    const isReport = head.some((text) => REPORT_START.test(text) || /System health (now|while)/.test(text));
    const tables: Moment[][] = [[]];
    let header = head.map((text) => HEADER.exec(text)).find(Boolean);
    const take = (text: string, line: number) => {
      if (REPORT_START.test(text)) addInOrder(findings, tables);
      if (HEADER.test(text)) header = HEADER.exec(text);
      if (isReport && (HEADER.test(text) || tables.length === 0)) tables.push([]);
      const [, time, clocks, load, shares, later] = ROW.exec(text) ?? [];
      if (!header || time === undefined) {
        if (/^\s*\d\d:\d\d:\d\d.*(MHz|%)/.test(text)) findings.skip(line, text);
        return;
      }
      const percents = shares!.split('%');
      const readings: Reading[] = [
        [TIME, time],
        ...clocksOf(header[1]!, clocks!),
        [LOAD_AVERAGE, load],
        ...SHARE_FIELDS.map((each, index): Reading => [each, percents[index]!.trim()]),
        ...laterReadings(words(header[2]!).filter(Boolean), later!),
      ];
      if (isReport) tables.at(-1)!.push({ line, readings });
      else findings.add({ line, readings });
    };
    return byLines(findings, take, () => addInOrder(findings, tables));
  },
};
