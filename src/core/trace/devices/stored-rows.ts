import { parseValue } from '../values.js';
import type { DeviceRow } from './round-maker.js';

interface Series {
  seconds: number[];
  lines: number[];
  /** Row after row. NaN is a failed read. */
  values: number[];
  /** Where a unit first shows or changes, by the place in `values`. */
  units: Map<number, string>;
  lastUnits: (string | undefined)[];
}

/** An export that has all rows of one series before those of the next cannot stream. It is kept as bare numbers. */
export class StoredRows {
  readonly series = new Map<string, Series>();

  add({ device, seconds, line, values, units }: DeviceRow): void {
    const series = this.series.get(device) ?? {
      seconds: [],
      lines: [],
      values: [],
      units: new Map<number, string>(),
      lastUnits: [],
    };
    this.series.set(device, series);
    series.seconds.push(seconds);
    series.lines.push(line);
    values.forEach((written, slot) => {
      const cell = typeof written === 'string' ? parseValue(written) : { value: written ?? NaN, unit: undefined };
      const unit = cell?.unit ?? units[slot];
      if (unit !== undefined && unit !== series.lastUnits[slot]) series.units.set(series.values.length, unit);
      series.lastUnits[slot] = unit ?? series.lastUnits[slot];
      series.values.push(cell?.value ?? NaN);
    });
  }

  /** Oldest first. Where several rows of a series share a stamp, the first of each series go together, and so on. */
  *inOrder(): Generator<DeviceRow> {
    const cursors = [...this.series].map(([device, series]) => {
      const order = Uint32Array.from(series.seconds.keys()).sort(
        (a, b) => series.seconds[a]! - series.seconds[b]! || a - b,
      );
      return { device, series, order, at: 0 };
    });
    const timeOf = ({ series, order, at }: (typeof cursors)[number]) => series.seconds[order[at]!] ?? Infinity;
    for (;;) {
      const seconds = cursors.reduce((earliest, cursor) => Math.min(earliest, timeOf(cursor)), Infinity);
      if (seconds === Infinity) return;
      for (const cursor of cursors.filter((each) => timeOf(each) === seconds)) {
        yield rowOf(cursor.device, cursor.series, cursor.order[cursor.at++]!);
      }
    }
  }
}

function rowOf(device: string, { seconds, lines, values, units, lastUnits }: Series, row: number): DeviceRow {
  const width = lastUnits.length;
  const unitAt = (slot: number) => [...units].findLast(([at]) => at % width === slot && at <= row * width + slot)?.[1];
  return {
    device,
    seconds: seconds[row]!,
    line: lines[row]!,
    followsBreak: false,
    values: values.slice(row * width, (row + 1) * width).map((value) => (Number.isNaN(value) ? undefined : value)),
    units: lastUnits.map((_, slot) => unitAt(slot)),
  };
}
