import { resourcesBehind, watchersOf } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { UserError } from '../../errors.js';
import { didYouMean } from '../../nearest.js';
import {
  columnsNamed,
  findColumn,
  isTemperatureUnit,
  labelOf,
  listColumns,
  looksLikeTemperature,
} from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import { type Feedable, otherNamesOf, soleSensor } from './sensors.js';

export interface Matches {
  /** By the name of the resource. */
  columns: Map<string, Column>;
  notices: string[];
}

const OTHER_QUANTITY = /freq|clock|clk|load|usage|util|fan|power|volt|mem|count|index/i;

/** Finds the column for each sensor: by `--map`, by name, or as the only possible pair. */
export function matchColumns(
  trace: Trace,
  config: Config,
  feedables: ReadonlyMap<string, Feedable>,
  map: ReadonlyMap<string, string>,
): Matches {
  const columns = new Map<string, Column>();
  const notices: string[] = [];
  for (const [name, wanted] of map) if (feedables.has(name)) columns.set(name, mappedColumn(trace, name, wanted));

  const byOwnName = new Set([...feedables.keys()].flatMap((name) => trace.columns.filter((c) => c.header === name)));
  for (const [name, feedable] of feedables) {
    // A column that fed a union would hide the member that the user has mapped.
    if (resourcesBehind(config, name).some((resource) => map.has(resource.name))) continue;
    const column = namedColumn(trace, feedable, byOwnName);
    if (column) columns.set(name, column);
  }

  // A column for a `when` or a load feeds no sensor.
  const watched = watchersOf(config).flatMap(({ sensor }) => resourcesBehind(config, sensor));
  if (!watched.some(({ name }) => columns.has(name))) {
    const [sensor, column] = [soleSensor(config), soleTemperature(trace.columns)];
    if (sensor === undefined || !feedables.has(sensor) || !column) throw nothingMatches(trace, config, feedables);
    columns.set(sensor, column);
    notices.push(`Paired the only sensor, ${sensor}, with the only temperature column, ${labelOf(column)}.`);
  }
  return { columns, notices };
}

/** With several configs, a name needs to be known to only one of them. */
export function checkSensorNames(flag: string, names: Iterable<string>, known: readonly string[]): void {
  for (const name of names) {
    if (known.includes(name)) continue;
    throw new UserError(`${flag} names "${name}", but the config reads no such sensor.`, {
      hint: `${didYouMean(name, known)}The sensor comes before the "=". The sensors are: ${[...new Set(known)].join(', ')}.`,
    });
  }
}

function mappedColumn(trace: Trace, name: string, wanted: string): Column {
  const column = findColumn(trace, wanted);
  if (column.kind !== 'time') return column;
  throw new UserError(`--map ${name}=${wanted}: column ${labelOf(column)} of ${trace.name} holds the time.`, {
    hint: `Choose another, or add --step if there is no time column. The columns are:\n${listColumns(trace.columns)}`,
  });
}

function namedColumn(trace: Trace, feedable: Feedable, byOwnName: ReadonlySet<Column>): Column | undefined {
  const { resource, isSurelyTemperature } = feedable;
  const usable = trace.columns.filter(
    (column) => column.kind !== 'time' && (column.header === resource.name || !byOwnName.has(column)),
  );
  const temperatures = usable.filter(
    ({ unit, header }) => unit === undefined || isTemperatureUnit(unit) || header === resource.name,
  );
  const searches = [resource.name, ...otherNamesOf(resource)].map((name) => columnsNamed(temperatures, name));
  if (!isSurelyTemperature) searches.push(columnsNamed(usable, resource.name));
  const found = searches.find((each) => each.length > 0) ?? [];
  if (found.length <= 1) return found[0];
  throw new UserError(`${trace.name} has ${found.length} columns that could be the sensor ${resource.name}.`, {
    hint: `Choose one, for example with ${mapFlag(resource.name, `#${found[0]!.index + 1}`)}:\n${listColumns(found)}`,
  });
}

function soleTemperature(columns: readonly Column[]): Column | undefined {
  const evident = columns.filter(looksLikeTemperature);
  if (evident.length > 0) return evident.length === 1 ? evident[0] : undefined;
  const [only, ...others] = columns.filter(({ kind }) => kind === 'number');
  return only && others.length === 0 && !only.unit && !OTHER_QUANTITY.test(only.name) ? only : undefined;
}

function nothingMatches(trace: Trace, config: Config, feedables: ReadonlyMap<string, Feedable>): UserError {
  const sensors = [...new Set(watchersOf(config).map(({ sensor }) => sensor))].filter((name) => feedables.has(name));
  if (sensors.length === 0) {
    return new UserError(`${config.source.file} watches no sensor, so there is nothing to replay.`, {
      hint: 'Give it a <configuration> or a <governor>.',
    });
  }
  const numbers = trace.columns.filter(({ kind }) => kind === 'number');
  const column = numbers.find(looksLikeTemperature) ?? numbers[0];
  if (!column) {
    return new UserError(`${trace.name} has no column of readings.`, {
      hint: `Its columns are:\n${listColumns(trace.columns)}`,
    });
  }
  const isNameable = column.header !== '' && columnsNamed(trace.columns, column.header).length === 1;
  const example = mapFlag(sensors[0]!, isNameable ? column.header : `#${column.index + 1}`);
  return new UserError(`No column of ${trace.name} is named after a sensor of ${config.source.file}.`, {
    hint: [
      `The columns are:\n${listColumns(trace.columns)}`,
      `The sensors are: ${sensors.join(', ')}.`,
      `Say which column feeds which sensor, for example: ${example}`,
    ].join('\n'),
  });
}

/** Ready to paste into a shell. */
function mapFlag(sensor: string, column: string): string {
  const pair = `${sensor}=${column}`;
  return `--map ${/^[\w=.,:/+-]+$/.test(pair) ? pair : `'${pair.replaceAll("'", "'\\''")}'`}`;
}
