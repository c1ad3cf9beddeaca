import { labelOf, shorten } from '../columns.js';
import type { Table } from '../layout.js';
import { makeTable } from '../made-table.js';
import { Findings } from '../moments.js';
import { RowReader } from '../rows.js';
import type { RowScanner } from '../scanner.js';
import { likeliestTemperature } from '../temperature-column.js';
import type { TimeSource } from '../time-column.js';
import { DeviceColumns } from './device-fields.js';
import { deviceOf, findNamedTurns } from './named-turns.js';
import { type Clues, findRhythm, statedRhythm } from './rhythm.js';
import { type DeviceRow, RoundMaker } from './round-maker.js';
import { StoredRows } from './stored-rows.js';
import type { SampledRow, Turns } from './turns.js';

const SAMPLE = { rows: 1000, cells: 10_000, fewestRows: 48 };
/** Steps that differ by less than this factor show no rounds. */
const EVEN_STEPS = 2;
const PIECE_BYTES = 4096;
const ROWS_IN_BATCH = 1000;
const MOST_SHOWN = 8;

/** A table, and the time of its rows. Where they have none, `time` only counts them. */
export interface TimedTable {
  table: Table;
  time: TimeSource;
  hasTime: boolean;
}

/** Some logs give each device a row of its own. Read as one series, they would be a temperature that jumps about. */
export function findTurns(timed: TimedTable, isUsual: boolean, stated: number | undefined): Turns | undefined {
  const { layout } = timed.table;
  if (stated === 1) return undefined;
  const first = sampleRows(timed, SAMPLE.fewestRows);
  const isPlain = !isUsual && timed.hasTime && goesEvenly(first) && layout.columns.every(({ kind }) => kind !== 'text');
  const most = Math.min(SAMPLE.rows, SAMPLE.cells / layout.width);
  const rows = isPlain || most <= first.length ? first : sampleRows(timed, most);
  const clues: Clues = { columns: layout.columns, rows, hasTime: timed.hasTime, isUsual };
  if (stated !== undefined) return statedRhythm(clues, stated);
  const found = findNamedTurns(layout.columns, clues.rows, timed.hasTime) ?? findRhythm(clues);
  if (!found || 'kind' in found) return found;
  layout.suspectedDevices = found.suspected;
  layout.notices.push(
    `Warning: the readings repeat every ${found.suspected} rows. If that many devices take turns, add --devices ${found.suspected}.`,
  );
  return undefined;
}

/** Calls `take` for each row, while the scanner holds it. */
function rowReader(
  { table, time }: TimedTable,
  take: (row: RowScanner, place: Omit<DeviceRow, 'device' | 'values' | 'units'>) => void,
) {
  const clock = time.newClock();
  let skipped = 0;
  const reader: RowReader = new RowReader(table.layout, clock, undefined, [], () => {
    const followsBreak = reader.skipped.count > skipped;
    skipped = reader.skipped.count;
    take(reader.row, { seconds: clock.seconds, line: reader.line, followsBreak });
  });
  return { reader, clock };
}

function goesEvenly(rows: SampledRow[]): boolean {
  const steps = rows.slice(1).map(({ seconds }, row) => seconds - rows[row]!.seconds);
  return Math.max(...steps) < Math.min(...steps) * EVEN_STEPS;
}

function sampleRows(timed: TimedTable, most: number): SampledRow[] {
  const { head, layout } = timed.table;
  const rows: SampledRow[] = [];
  const { reader } = rowReader(timed, (row, { seconds, followsBreak }) => {
    if (rows.length < most) rows.push({ cells: row.texts(), seconds, followsBreak });
  });
  for (let at = layout.start.offset; at < head.length && rows.length < most; at += PIECE_BYTES) {
    reader.push(head.subarray(at, at + PIECE_BYTES));
  }
  return rows;
}

/** The same log with one row a round, and columns for each device. */
export async function spreadDevices(timed: TimedTable, turns: Turns, format: string): Promise<Table> {
  const { layout, chunks } = timed.table;
  const findings = new Findings(layout.name);
  const columns = new DeviceColumns(layout.columns, turns);
  const stored = turns.kind === 'named' && turns.order === 'blocks' ? new StoredRows() : undefined;
  const newMaker = (devices: string[]) =>
    new RoundMaker(findings, turns, columns, timed.hasTime ? timed.time.cells[0] : undefined, devices);
  let maker = newMaker(
    turns.kind === 'named' ? turns.devices : Array.from({ length: turns.count }, (_, index) => String(index)),
  );

  const { reader, clock } = rowReader(timed, (row, place) => {
    const cell = (index: number) => row.text(index);
    // Between spaces, there is no telling which cell a short row lacks.
    const isSure = layout.delimiter !== ' ' || row.count >= layout.width;
    const device =
      turns.kind === 'named'
        ? deviceOf(
            turns.keys.map(({ index }) => cell(index)),
            turns.byLabel,
          )
        : '';
    const values = columns.sources.map(({ index }) => (isSure ? cell(index) : undefined));
    const units = columns.sources.map((column) => columns.unitIn(column, cell));
    (stored ?? maker).add({ ...place, device, values, units });
  });

  async function* batches() {
    let toSkip = layout.start.offset;
    for await (const chunk of chunks) {
      for (let at = toSkip; at < chunk.length; at += PIECE_BYTES) {
        reader.push(chunk.subarray(at, at + PIECE_BYTES));
        yield findings.take();
      }
      toSkip = Math.max(0, toSkip - chunk.length);
    }
    reader.end();
    if (stored) maker = newMaker([...stored.series.keys()]);
    let rows = 0;
    for (const row of stored?.inOrder() ?? []) {
      maker.add(row);
      if (++rows % ROWS_IN_BATCH === 0) yield findings.take();
    }
    maker.end();
    findings.skipped.addAll(reader.skipped);
    if (layout.origin) findings.skipped.addAll(layout.origin.skipped);
    findings.notices.push(...(layout.origin?.notices() ?? []), ...clock.notices);
    yield findings.take();
  }

  const table = await makeTable({ format, statesTime: true, findings, batches: batches() });
  const devices = [...maker.fields.keys()];
  table.layout.notices.push(...layout.notices, ...timed.time.notices);
  if (devices.length > 1) table.layout.notices.push(describe(turns, devices, table));
  return table;
}

function describe(turns: Turns, devices: string[], { layout }: Table): string {
  if (turns.kind === 'named' && turns.isSeries) {
    const shown = devices.slice(0, MOST_SHOWN).map(shorten).join(', ') + (devices.length > MOST_SHOWN ? ', …' : '');
    return `The rows belong to ${devices.length} series, which became a column each: ${shown}.`;
  }
  const how = turns.kind === 'rhythm' ? turns.evidence : `column ${turns.keys.map(labelOf).join(' with ')} shows`;
  const ofFirst = layout.columns.filter(({ device }) => device === devices[0]);
  const { name, isDefault } = likeliestTemperature(ofFirst) ?? ofFirst[0] ?? layout.columns[0]!;
  const [first, last] = [devices[0]!, devices.at(-1)!].map((device) => `"${shorten(`${name}@${device}`)}"`);
  const alone = isDefault ? ` "${name}" alone is the first: name the others to see their results.` : '';
  return `The rows take turns among ${devices.length} devices, as ${how}. Each has columns of its own, such as ${first} to ${last}.${alone}`;
}
