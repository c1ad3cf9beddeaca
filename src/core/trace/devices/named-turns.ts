import { looksLikeTemperature } from '../columns.js';
import type { Column } from '../types.js';
import { parseValue } from '../values.js';
import { type NamedTurns, type SampledRow, ZIGZAG } from './turns.js';

const NAMES_A_DEVICE =
  /^$|index|idx|id$|serial|gpu|cpu|core|package|socket|sensor|zone|name|label|device|type|chip|channel|host|node|series|metric|entity|field|measurement|probe|source|location|topic|key|variable|disk|drive|card/i;
/** As Grafana, Home Assistant and InfluxDB export them. */
const NAMES_A_SERIES = /^(series|entity_id|statistic_id|metric|_field|sensor(_?(id|name))?)$/i;
const NAMES_NO_READING = /^_?(value|val|state|reading|mean)$/i;
/** These change from row to row in a log of one device too, or only repeat what another column says. */
const NAMES_NO_DEVICE = /unit|reason|throttl|pstate|status|_class$/i;
/** The rest of the names above may as well be those of a phase or of the busiest process. */
const SURELY_A_DEVICE =
  /^_?((gpu|sensor|device|zone|host|node|chip|probe|disk|drive|card|entity|statistic|metric|series)[ _.]?(id|name|index)?|index|idx|uuid|serial|pci\.bus_id|field|topic|channel|location)$/i;
const MOST_INDEX = 1024;
const MOST_KEYS = 3;

function canNameDevice({ kind, unit, header, quantity }: Column): boolean {
  const isReading = kind === 'time' || unit !== undefined || (quantity ?? 'other') !== 'other';
  return !isReading && NAMES_A_DEVICE.test(header) && !NAMES_NO_DEVICE.test(header);
}

export function surelyNamesDevice(column: Column): boolean {
  const isCounted = column.kind === 'number' && (column.quantity === 'other' || /(index|idx|id)$/i.test(column.header));
  return canNameDevice(column) && SURELY_A_DEVICE.test(column.header) && (column.kind === 'text' || isCounted);
}

export function isValueColumn({ name, kind }: Column): boolean {
  return kind !== 'time' && NAMES_NO_READING.test(name);
}

/** `cells` are those of the key columns. */
export function deviceOf(cells: string[], byLabel: boolean): string {
  return byLabel ? (parseValue(cells[0]!)?.label ?? /^[^=:]*/.exec(cells[0]!)![0]) : cells.join(' ');
}

/** Looks for the columns that say which device a row is of. `hasTime` is false where the rows' seconds are made up. */
export function findNamedTurns(columns: Column[], rows: SampledRow[], hasTime: boolean): NamedTurns | undefined {
  const namesOf = (keys: Column[], byLabel = false) =>
    rows.map(({ cells }) =>
      deviceOf(
        keys.map(({ index }) => cells[index] ?? ''),
        byLabel,
      ),
    );
  const numbers = columns.filter(({ kind }) => kind === 'number');

  const labelled = numbers.find(({ example }) => parseValue(example)?.label);
  const labelOrder = labelled && orderOf(namesOf([labelled], true), rows, hasTime, false);
  if (labelled && labelOrder) {
    const devices = [...new Set(namesOf([labelled], true))];
    return {
      kind: 'named',
      keys: [labelled],
      byLabel: true,
      devices,
      order: labelOrder,
      isSeries: numbers.length === 1,
    };
  }

  const isIndex = (column: Column) =>
    namesOf([column]).every((name) => name === '-' || (/^\d+$/.test(name) && Number(name) <= MOST_INDEX));
  const candidates = columns.filter(
    (column) => canNameDevice(column) && (column.kind === 'text' || (column.kind === 'number' && isIndex(column))),
  );
  const distinct = (keys: Column[]) => new Set(namesOf(keys)).size;
  const turning = candidates.filter(
    (column) =>
      numbers.some((other) => other !== column) && takesTurns(column, namesOf([column]), rows, hasTime, numbers),
  );
  // The one that tells most devices apart, an index first. A second is added where it tells more: a host, then its GPU.
  const keys: Column[] = [];
  for (const column of turning.toSorted(
    (a, b) => distinct([b]) - distinct([a]) || Number(isIndex(b)) - Number(isIndex(a)),
  )) {
    if (keys.length < MOST_KEYS && distinct([...keys, column]) > distinct(keys)) keys.push(column);
  }

  // An export's first rows may all be of one series.
  const exported =
    columns.some(isValueColumn) && hasTime ? candidates.filter(({ name }) => NAMES_A_SERIES.test(name)) : [];
  const chosen = (keys.length > 0 ? keys : exported).sort((a, b) => a.index - b.index);
  if (chosen.length === 0) return undefined;
  const names = namesOf(chosen);
  const order = keys.length > 0 ? orderOf(names, rows, hasTime, false) : 'blocks';
  // Two keys may each take turns without their pairs doing so. The rows are then several devices' all the same.
  const devices = [...new Set(names)];
  if (chosen.length === 1 && isIndex(chosen[0]!)) devices.sort((a, b) => (Number(a) || 0) - (Number(b) || 0));
  const readings = columns.filter(
    (column) => !chosen.includes(column) && (column.kind === 'number' || isValueColumn(column)),
  );
  const isNamedByWords = chosen.some((column) => !isIndex(column)) && !readings.some(({ part }) => part);
  const isSeries = isNamedByWords && (readings.length === 1 || readings.some(isValueColumn));
  return { kind: 'named', keys: chosen, byLabel: false, devices, order: order ?? 'mixed', isSeries };
}

function takesTurns(column: Column, names: string[], rows: SampledRow[], hasTime: boolean, numbers: Column[]): boolean {
  const order = orderOf(names, rows, hasTime, true);
  if (order === undefined || surelyNamesDevice(column)) return order !== undefined;
  if (column.kind === 'number') {
    // Small numbers under a name such as `cpu` may as well be readings, so they must count round without fail.
    const devices = new Set(names);
    return order === 'cycle' && [...devices].every((name) => name === '-' || Number(name) <= devices.size);
  }
  if (order !== 'mixed') return order === 'cycle' || numbers.some(isValueColumn);
  const readings = numbers.some(looksLikeTemperature) ? numbers.filter(looksLikeTemperature) : numbers;
  return (
    readings.some((each) => differsByName(each, names, rows)) ||
    (hasTime && sharesTimes(names, rows) && numbers.some(isValueColumn))
  );
}

/** A reading is much closer to the last one under its name than to the one above it. */
function differsByName({ index }: Column, names: string[], rows: SampledRow[]): boolean {
  const lastOf = new Map<string, number>();
  let [above, toAbove, toOwn] = [NaN, 0, 0];
  rows.forEach(({ cells }, row) => {
    const value = parseValue(cells[index] ?? '')?.value;
    if (value === undefined) return;
    const own = lastOf.get(names[row]!);
    if (own !== undefined) [toAbove, toOwn] = [toAbove + Math.abs(value - above), toOwn + Math.abs(value - own)];
    lastOf.set(names[row]!, value);
    above = value;
  });
  return toAbove > toOwn * ZIGZAG;
}

function sharesTimes(names: string[], rows: SampledRow[]): boolean {
  const shared = rows.filter(
    ({ seconds }, row) => row > 0 && seconds - rows[row - 1]!.seconds < 0.1 && names[row] !== names[row - 1],
  );
  return shared.length * 4 >= rows.length;
}

/** Nothing where the names are those of one device's phases, which follow each other in time. */
function orderOf(
  names: string[],
  rows: SampledRow[],
  hasTime: boolean,
  mayBeInRuns: boolean,
): NamedTurns['order'] | undefined {
  const devices = new Set(names);
  if (devices.size < 2 || names.filter((name) => name === '').length * 10 > names.length) return undefined;
  const changes = names.flatMap((name, row) => (row > 0 && name !== names[row - 1] ? row : []));
  const goesBack = (row: number) => rows[row]!.seconds < rows[row - 1]!.seconds;
  const isInRuns = changes.length * 2 < names.length;
  if (hasTime && isInRuns && changes.filter(goesBack).length * 2 > changes.length) return 'blocks';
  if (names.length < devices.size * 2 && !(hasTime && names.length > devices.size && sharesTimes(names, rows)))
    return undefined;
  if (names.every((name, row) => name === names[row % devices.size])) return 'cycle';
  if (changes.length * 3 >= names.length && changes.length >= devices.size) return 'mixed';
  // The first of two keys stays for some rows, and still goes round at one pace.
  const period = changes.find((row) => names[row] === names[0]) ?? Infinity;
  const goesRound = names.length >= period * 2 && names.every((name, row) => name === names[row % period]);
  return mayBeInRuns && goesRound && hasTime && rows[period - 1]!.seconds - rows[0]!.seconds <= 1 ? 'cycle' : undefined;
}
