import { type Field, field, type Reading, type Traits } from '../moments.js';
import { byLines, type LogFormat } from './format.js';

const HEADER = /^fps,frametime,.*\belapsed\b/;
/** The table of the machine's parts, which stands above that of the frames. */
const PREAMBLE = /^(os,cpu,|v?\d+(\.\d+)*(-\S+)?$|-{4})/;
const TRAITS = new Map<string, Traits>([
  ['cpu_load', { unit: '%', quantity: 'load', part: 'cpu' }],
  ['gpu_load', { unit: '%', quantity: 'load', part: 'gpu' }],
  ['cpu_temp', { unit: 'C', quantity: 'temperature', part: 'cpu' }],
  ['gpu_temp', { unit: 'C', quantity: 'temperature', part: 'gpu' }],
  ['cpu_power', { unit: 'W', quantity: 'power', part: 'cpu' }],
  ['gpu_power', { unit: 'W', quantity: 'power', part: 'gpu' }],
  ['cpu_mhz', { unit: 'MHz', quantity: 'frequency', part: 'cpu' }],
  ['gpu_core_clock', { unit: 'MHz', quantity: 'frequency', part: 'gpu' }],
  ['gpu_mem_clock', { unit: 'MHz', quantity: 'frequency', part: 'memory' }],
]);
/** Hardly anyone logs more often than this, or than once a frame. */
const SHORTEST_INTERVAL_NS = 6e6;

/** `elapsed` is in nanoseconds. Early releases wrote microseconds, which would make the rows come too fast. */
function timeUnitOf(head: string[]): string {
  const start = head.findIndex((text) => HEADER.test(text));
  const names = head[start]!.split(',');
  const rows = head.slice(start + 1, -1).map((text) => text.split(',').map(Number));
  const elapsed = rows.map((cells) => cells[names.indexOf('elapsed')]!);
  const median = (values: number[]) => values.filter((value) => value > 0).sort((a, b) => a - b)[values.length >> 1];
  const step = median(elapsed.slice(1).map((value, row) => value - elapsed[row]!)) ?? Infinity;
  const frame = 1e9 / (median(rows.map(([fps]) => fps!)) ?? Infinity);
  const isEarly = !names.includes('swap_used') && step < Math.min(frame / 2, SHORTEST_INTERVAL_NS);
  return isEarly ? 'us' : 'ns';
}

/** MangoHud writes 0 for a sensor that it has not found. */
function readingOf(field: Field, cell: string): Reading {
  const isMissing = Number(cell) === 0 && (field.quantity === 'temperature' || field.quantity === 'power');
  return [field, isMissing ? undefined : cell];
}

/** The log of MangoHud, the overlay for games. */
export const mangohud: LogFormat = {
  name: 'MangoHud',
  recognises: (head) => head.slice(0, 10).some((text) => HEADER.test(text)),
  open(findings, head) {
    const time: Traits = { unit: timeUnitOf(head), quantity: 'time' };
    let fields: Field[] = [];
    return byLines(findings, (text, line) => {
      const cells = text.replace(/,+$/, '').split(',');
      if (HEADER.test(text)) {
        fields = cells.map((name) =>
          field(name, name === 'elapsed' ? time : (TRAITS.get(name) ?? { quantity: 'other' })),
        );
      } else if (cells.length === fields.length && /^\d/.test(cells.at(-1)!)) {
        findings.add({ line, readings: fields.map((each, index) => readingOf(each, cells[index]!)) });
      } else if (fields.length > 0 && cells[0] !== '' && !PREAMBLE.test(text)) {
        findings.skip(line, text);
      }
    });
  },
};
