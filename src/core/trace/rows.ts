import { counted } from '../text/counted.js';
import { UserError } from '../base/errors.js';
import { CR, HASH, LF } from './bytes.js';
import type { Clock } from './clocks.js';
import { isTemperatureUnit, labelOf, shorten } from './columns.js';
import type { Layout } from './layout.js';
import type { RowFilter } from './row-filter.js';
import { isBlank, isComment, lineTooLong, tooManyColumns } from './sample.js';
import { MAX_COLUMNS, MAX_LINE_BYTES } from './limits.js';
import { INCOMPLETE, RowScanner } from './scanner.js';
import { Tally } from './tally.js';
import { Timeline } from './timeline.js';
import type { Column, ReadReport, RowHandler } from './types.js';
import { isMissing, parseValue, unitOf } from './values.js';

/** A last number that is this many times smaller than the one above it has lost digits. */
const TORN_RATIO = 5;

/** Reads the rows of a table from its bytes, piece by piece. A row of plain numbers allocates nothing. */
export class RowReader {
  line: number;
  rows = 0;
  readonly timeline: Timeline;
  readonly row: RowScanner;
  private readonly cells: Int32Array;
  private readonly values: Float64Array;
  readonly skipped = new Tally();
  private readonly unreadable: Tally[];
  private readonly missing: Int32Array;
  /** Between spaces: where each wanted cell began and ended in the last complete row. */
  private readonly edges: Int32Array | undefined;
  /** Only where the table was made from another log: the readings that hold while a cell is empty. */
  private readonly held: Float64Array | undefined;
  private readonly hasUnitCells: boolean;
  private filteredOut = 0;
  /** The first later header that puts a wanted column elsewhere, and the rows before it. */
  private moved: { column: Column; line: number; rows: number } | undefined;
  /** A copy of the unfinished line that is left of the last piece. */
  private rest: Buffer = Buffer.alloc(0);

  constructor(
    private readonly layout: Layout,
    private readonly clock: Clock,
    private readonly filter: RowFilter | undefined,
    private readonly columns: readonly Column[],
    private readonly onRow: RowHandler,
  ) {
    this.line = layout.start.line;
    this.timeline = new Timeline(layout.name);
    this.row = new RowScanner(layout.delimiter);
    this.cells = Int32Array.from(columns, ({ index }) => index);
    this.values = new Float64Array(columns.length);
    this.unreadable = columns.map(() => new Tally());
    this.missing = new Int32Array(columns.length);
    this.edges = layout.delimiter === ' ' ? new Int32Array(columns.length * 2) : undefined;
    this.held = layout.origin && new Float64Array(columns.length).fill(NaN);
    this.hasUnitCells = columns.some(({ unitCells }) => unitCells);
  }

  push(chunk: Buffer): void {
    // The line that is left over is finished first, so that the rest can be read where it lies.
    const seam = this.rest.length === 0 ? 0 : chunk.indexOf(LF) + 1;
    if (seam > 0) this.readPiece(chunk.subarray(0, seam));
    this.readPiece(chunk.subarray(seam));
  }

  private readPiece(piece: Buffer): void {
    const bytes = this.rest.length === 0 ? piece : Buffer.concat([this.rest, piece]);
    this.rest = Buffer.from(bytes.subarray(this.readLines(wholeLines(bytes), true)));
    if (this.rest.length > MAX_LINE_BYTES) throw lineTooLong(this.layout.name, this.line);
  }

  hasNewsOf(columns: readonly Column[]): boolean {
    const { row, held } = this;
    return !held || columns.some(({ index }) => row.starts[index] !== row.ends[index]);
  }

  /** Reads what is left of the last piece. */
  end(): void {
    const lastLine = Math.max(this.rest.lastIndexOf(LF), this.rest.lastIndexOf(CR)) + 1;
    this.readLines(this.rest.subarray(0, lastLine), false);
    const unfinished = Buffer.concat([this.rest.subarray(lastLine), Buffer.of(LF)]);
    this.row.scan(unfinished, 0, false);
    if (this.isTorn()) this.skip('cut short');
    else if (unfinished.length > 1) this.readLines(unfinished, false);

    this.refuseMovedColumn();
  }

  /** Throws where the rows, taken together, make no sense. */
  finish(): ReadReport {
    this.end();
    this.timeline.refuseDisorder();
    this.timeline.refuseImpossible(this.rows);
    if (this.rows === 0 && this.filter) {
      throw new UserError(`${this.layout.name} has no row with "${this.filter.text}" in that column.`, {
        hint: `Check --where. The column begins with "${this.layout.columns[this.filter.cell]!.example}".`,
      });
    }
    if (this.rows === 0) {
      throw new UserError(`${this.layout.name} has no rows that can be read: ${this.skipped.places()}.`, {
        hint: 'Check the time column, or give the time between rows with --step.',
      });
    }
    const skippedRows = this.skipped.count + (this.layout.origin?.skipped.count ?? 0);
    return { rows: this.rows, skippedRows, notices: this.notices() };
  }

  /** Returns how many bytes it has used. */
  private readLines(bytes: Buffer, moreFollows: boolean): number {
    const { row, clock, timeline, filter, held } = this;
    let at = 0;
    while (at < bytes.length) {
      const next = row.scan(bytes, at, moreFollows);
      if (next === INCOMPLETE) break;
      if (row.count > MAX_COLUMNS) throw tooManyColumns(this.layout.name, this.line);
      if (next - at > MAX_LINE_BYTES) throw lineTooLong(this.layout.name, this.line);
      if (held) this.line = row.numbers[this.layout.origin!.lineCell]!;
      if (filter && row.text(filter.cell) !== filter.text) {
        this.filteredOut++;
      } else if (held) {
        this.readMadeRow(held);
      } else if ((bytes[at] !== HASH || !isComment(row.lineText())) && clock.read(row, this.line)) {
        timeline.advance(clock.seconds, this.line);
        this.readValues();
        if (this.edges) this.checkAlignment(this.edges, at);
        if (this.hasUnitCells) this.checkUnitCells();
        this.rows++;
        this.onRow(timeline.t, this.values);
      } else {
        this.skip('not a row');
      }
      this.line += 1 + row.innerBreaks;
      at = next;
    }
    return at;
  }

  private readValues(): void {
    const { cells, values, row } = this;
    const { numbers, count } = row;
    for (let slot = 0; slot < cells.length; slot++) {
      const cell = cells[slot]!;
      const value = cell < count ? numbers[cell]! : NaN;
      values[slot] = value;
      if (Number.isNaN(value)) this.readText(slot);
    }
  }

  /** A row that has news of none of the wanted columns is another series' business. */
  private readMadeRow(held: Float64Array): void {
    const { cells, values, row, clock, timeline } = this;
    const isEmpty = (cell: number) => row.starts[cell] === row.ends[cell];
    if (cells.length > 0 && cells.every(isEmpty)) return;
    if (!clock.read(row, this.line)) return this.skipped.add(this.line, 'no time that can be read');
    timeline.advance(clock.seconds, this.line);
    cells.forEach((cell, slot) => {
      values[slot] = isEmpty(cell) ? held[slot]! : row.numbers[cell]!;
      if (Number.isNaN(values[slot])) this.readText(slot);
    });
    held.set(values);
    this.rows++;
    this.onRow(timeline.t, values);
  }

  private checkUnitCells(): void {
    this.columns.forEach((column, slot) => {
      if (!column.unitCells || Number.isNaN(this.values[slot])) return;
      const written = this.row.textOf(column.unitCells);
      const unit = unitOf(written);
      if (unit !== undefined && unit !== column.unit) throw this.unitChange(column, column.unit!, written);
    });
  }

  private unitChange(column: Column, from: string, to: string): UserError {
    return new UserError(
      `${this.layout.name}:${this.line}: column ${labelOf(column)} changes its unit, from "${from}" to "${to}".`,
      { hint: 'Convert the column to one unit, or split the file at this line.' },
    );
  }

  private readText(slot: number): void {
    const column = this.columns[slot]!;
    const text = this.row.text(column.index);
    const cell = parseValue(text);
    if (!cell) {
      if (isMissing(text)) this.missing[slot]!++;
      else this.unreadable[slot]!.add(this.line, `"${shorten(text)}"`);
    } else if (cell.unit === undefined || cell.unit === (column.unit ?? 'C')) {
      this.values[slot] = cell.value;
    } else if (isTemperatureUnit(cell.unit)) {
      throw this.unitChange(column, column.example, text);
    } else {
      this.unreadable[slot]!.add(this.line, `"${shorten(text)}"`);
    }
  }

  /** Between spaces an empty cell leaves no trace, so in a short row only the cells that line up can be trusted. */
  private checkAlignment(edges: Int32Array, lineStart: number): void {
    const { cells, values, row } = this;
    for (let slot = 0; slot < cells.length; slot++) {
      const start = row.starts[cells[slot]!]! - lineStart;
      const end = row.ends[cells[slot]!]! - lineStart;
      if (row.count >= this.layout.width) {
        edges[slot * 2] = start;
        edges[slot * 2 + 1] = end;
      } else if (start !== edges[slot * 2] && end !== edges[slot * 2 + 1] && !Number.isNaN(values[slot])) {
        values[slot] = NaN;
        this.unreadable[slot]!.add(this.line, 'a cell is missing, and it is unclear which');
      }
    }
  }

  /** Judges a last line that has no line break: many editors leave it out, but so does a logger that was killed. */
  private isTorn(): boolean {
    const { row, cells, values } = this;
    const last = row.count - 1;
    const text = row.text(last);
    if (this.rows === 0) return false;
    if (row.count < this.layout.width || /^".*[^"]$|^-?\d+\.$/.test(text)) return true;
    const above = Math.abs(values[cells.indexOf(last)] ?? NaN);
    const shorterRows = this.layout.rows.filter((sampled) => (sampled[last]?.length ?? Infinity) <= text.length);
    return /^-?[1-9]\d*$/.test(text) && Math.abs(Number(text)) * TORN_RATIO < above && shorterRows.length <= 1;
  }

  private skip(reason: string): void {
    const text = this.row.lineText();
    if (isBlank(text) || isComment(text)) return;
    this.moved ??= this.findMovedColumn();
    const isHeader = this.layout.columns.some(({ header, index }) => header && header === this.row.text(index));
    this.skipped.add(this.line, isHeader ? 'the header again' : `${reason}: "${shorten(text)}"`);
  }

  /** Between spaces a name may be several cells, so its place tells nothing. */
  private findMovedColumn(): RowReader['moved'] {
    const { layout, line, rows } = this;
    const names = layout.columns.map(({ header }) => header).filter(Boolean);
    const cells = this.row.texts().filter(Boolean);
    if (layout.delimiter === ' ' || new Set(cells.filter((cell) => names.includes(cell))).size < 2) return undefined;
    const column = this.columns.find(({ header }) => cells.indexOf(header) !== names.indexOf(header));
    return column && { column, line, rows };
  }

  private refuseMovedColumn(): void {
    const { moved } = this;
    if (!moved || moved.rows === this.rows) return;
    throw new UserError(
      `${this.layout.name}:${moved.line}: a new header starts here, with ${labelOf(moved.column)} no longer in the same column.`,
      { hint: 'Split the file at this line.' },
    );
  }

  private notices(): string[] {
    const { skipped } = this;
    const { origin } = this.layout;
    const failures = this.columns.flatMap((column, slot) => {
      const unreadable = this.unreadable[slot]!;
      const failed = unreadable.count + this.missing[slot]!;
      const details = unreadable.count > 0 ? ` Not numbers: ${unreadable.places()}.` : '';
      return failed > 0 ? [`Column ${labelOf(column)} has ${counted(failed, 'failed read')}.${details}`] : [];
    });
    return [
      ...[skipped, origin?.skipped].flatMap((tally) =>
        tally?.count ? `Skipped ${counted(tally.count, 'row')}: ${tally.places()}.` : [],
      ),
      ...(origin?.notices() ?? []),
      ...(this.filter ? [`--where left out ${counted(this.filteredOut, 'line')}.`] : []),
      ...this.clock.notices,
      ...this.timeline.notices(),
      ...new Set(failures),
    ];
  }
}

/** Up to the last line break. A carriage return at the very end may be half of one, so it waits. */
export function wholeLines(bytes: Buffer): Buffer {
  const lastReturn = bytes.length > 1 && !bytes.includes(LF) ? bytes.lastIndexOf(CR, -2) : -1;
  return bytes.subarray(0, Math.max(bytes.lastIndexOf(LF), lastReturn) + 1);
}
