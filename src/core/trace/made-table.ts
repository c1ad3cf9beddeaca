import { counted } from '../text/counted.js';
import { UserError } from '../base/errors.js';
import { groupBy } from '../base/group-by.js';
import { shorten } from './columns.js';
import type { Chunks } from './input.js';
import type { Layout, Table } from './layout.js';
import { MAX_COLUMNS } from './limits.js';
import { type Field, type Findings, type Moment, NO_NEWS, type Reading } from './moments.js';
import { commonest, kindOf, tooManyColumns } from './sample.js';
import { findStampCells } from './stamp-cells.js';
import { inPlacesOf } from './table-numbers.js';
import { Tally } from './tally.js';
import type { Column } from './types.js';
import { parseValue } from './values.js';

export interface MomentSource {
  format: string;
  /** Whether the time is the field that says so, or has to be found as in any table. */
  statesTime: boolean;
  findings: Findings;
  batches: AsyncIterableIterator<Moment[]>;
  /** Where the log also reads as a plain table. */
  plain?: Layout;
}

/** The columns are those of the first moments: this many, or fewer where they are wide. */
const SAMPLE = { moments: 2000, readings: 100_000 };
const ROWS_JUDGED = 300;
/** With a time for fewer of its rows than this, a log has titles and no clock. */
const TIMED_SHARE = 0.7;
const FAILED = 'null';

/** Writes moments as a table with tabs, whose layout needs no guessing. */
export async function makeTable(source: MomentSource): Promise<Table> {
  const { findings, batches } = source;
  const { sample, rest } = await takeSample(batches);
  if (sample.length === 0) {
    throw new UserError(`${findings.file} looks like a log of ${source.format}, but has no rows with readings.`, {
      hint:
        findings.skipped.count > 0
          ? `These could not be read: ${findings.skipped.places()}.`
          : 'Check that the recording or the export worked.',
    });
  }
  const fields = source.plain ? inPlacesOf(source.plain, fieldsOf(sample), sample) : fieldsOf(sample);
  if (fields.length >= MAX_COLUMNS) throw tooManyColumns(findings.file, sample[0]!.line);
  const writer = new RowWriter(findings.file, fields);
  const sampled = sample.map((moment) => writer.cellsOf(moment));
  const head = asLines(sampled);
  async function* chunks(): Chunks {
    yield head;
    yield asLines(rest.map((moment) => writer.cellsOf(moment)));
    for await (const batch of batches) yield asLines(batch.map((moment) => writer.cellsOf(moment)));
    writer.refuseLostTime();
  }

  const columns = describe(fields, sampled);
  const rows = sampled.slice(0, ROWS_JUDGED).map((cells) => cells.slice(0, -1));
  const stated = columns.filter(({ quantity, kind }) => quantity === 'time' && kind === 'time');
  const layout: Layout = {
    name: findings.file,
    delimiter: '\t',
    columns,
    stampCells: source.statesTime ? stated.map(({ index }) => index) : findStampCells(rows, false),
    rows,
    width: fields.length + 1,
    start: { offset: 0, line: sample[0]!.line },
    notices: [],
    origin: {
      format: source.format,
      lineCell: fields.length,
      statesTime: source.statesTime,
      skipped: findings.skipped,
      notices: () => [...findings.notices, ...writer.notices()],
    },
  };
  return { layout, head, chunks: chunks() };
}

/** The same moments are judged however the bytes arrive. */
async function takeSample(batches: MomentSource['batches']): Promise<{ sample: Moment[]; rest: Moment[] }> {
  const sample: Moment[] = [];
  let readings = 0;
  for (let next = await batches.next(); !next.done; next = await batches.next()) {
    for (const [index, moment] of next.value.entries()) {
      if (sample.length >= SAMPLE.moments || readings >= SAMPLE.readings)
        return { sample, rest: next.value.slice(index) };
      sample.push(moment);
      readings += moment.readings.length;
    }
  }
  return { sample, rest: [] };
}

function fieldsOf(sample: Moment[]): Field[] {
  const byKey = groupBy(
    sample.flatMap(({ readings }) => readings.map(([field]) => field)),
    ({ key }) => key,
  );
  return [...byKey.values()]
    .filter((seen) => seen[0]!.quantity !== 'time' || seen.length >= sample.length * TIMED_SHARE)
    .map((seen) => seen.find(({ unit }) => unit !== undefined) ?? seen[0]!);
}

function describe(fields: Field[], rows: string[][]): Column[] {
  const byName = groupBy(fields, ({ name }) => name);
  return fields.map(({ name, header, unit, quantity, part, device, isDefault, aliases = [] }, index) => {
    const cells = rows.map((row) => row[index]!).filter((cell) => cell !== '' && cell !== FAILED);
    const kinds = cells.slice(0, ROWS_JUDGED).map(kindOf);
    const kind = commonest(kinds.filter((each) => each === 'number' || each === 'time')) ?? commonest(kinds) ?? 'empty';
    const example = cells[kinds.indexOf(kind)] ?? '';
    const inFull = device === undefined ? name : `${name}@${device}`;
    return {
      index,
      header: header ?? (byName.get(name)!.length > 1 ? inFull : name),
      name,
      unit: (kind === 'number' ? parseValue(example)?.unit : undefined) ?? unit,
      kind,
      example,
      quantity,
      part,
      device,
      isDefault,
      aliases: [inFull, ...aliases],
    };
  });
}

function asLines(rows: string[][]): Buffer {
  return Buffer.from(rows.map((cells) => `${cells.join('\t')}\n`).join(''));
}

class RowWriter {
  private readonly places: Map<string, number>;
  private readonly timePlace: number;
  private lastTime = FAILED;
  private rows = 0;
  private readonly untimed = new Tally();
  private readonly late = new Tally();
  private readonly lateKeys = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly fields: Field[],
  ) {
    this.places = new Map(fields.map(({ key }, place) => [key, place]));
    this.timePlace = fields.findIndex(({ quantity }) => quantity === 'time');
  }

  /** A cell for each field, and then the line. */
  cellsOf({ line, readings, isPartial }: Moment): string[] {
    const cells = Array<string>(this.fields.length).fill(isPartial ? '' : FAILED);
    for (const reading of readings) {
      const place = this.places.get(reading[0].key);
      if (place === undefined) this.noteLate(reading[0], line);
      else cells[place] = cellOf(reading, this.fields[place]!);
    }
    if (this.timePlace >= 0) this.keepTime(cells, line);
    this.rows++;
    cells.push(String(line));
    return cells;
  }

  refuseLostTime(): void {
    const { count, firstLine } = this.untimed;
    if (count <= this.rows * (1 - TIMED_SHARE)) return;
    throw new UserError(
      `${this.file}:${firstLine}: ${count} of ${this.rows} rows have no time, the first of them here.`,
      {
        hint: 'Split the file where its times stop.',
      },
    );
  }

  notices(): string[] {
    const { untimed, late } = this;
    const notices: string[] = [];
    if (untimed.count > 0) notices.push(`${counted(untimed.count, 'row')} had no time: ${untimed.places()}.`);
    if (late.count > 0) {
      notices.push(`Warning: left out ${counted(late.count, 'column')} that the first rows lack: ${late.places()}.`);
    }
    return notices;
  }

  /** Readings are not thrown away for want of a stamp. */
  private keepTime(cells: string[], line: number): void {
    const time = cells[this.timePlace]!;
    if (time === '' || time === FAILED) this.untimed.add(line, 'given that of the row before');
    else this.lastTime = time;
    cells[this.timePlace] = this.lastTime;
  }

  private noteLate({ key, name, device, quantity }: Field, line: number): void {
    if (quantity === 'time' || this.lateKeys.has(key) || this.lateKeys.size >= MAX_COLUMNS) return;
    this.lateKeys.add(key);
    this.late.add(line, `"${shorten(device === undefined ? name : `${name}@${device}`)}"`);
  }
}

/** A unit other than the column's is written out, so that the reader of the table notices it. */
function cellOf([{ unit }, value]: Reading, column: Field): string {
  if (value === NO_NEWS) return '';
  if (value === undefined || value === '') return FAILED;
  const text = typeof value === 'number' ? String(value) : value.replace(/[\t\r\n"]/g, ' ');
  return unit === undefined || unit === column.unit ? text : `${text} ${unit}`;
}
