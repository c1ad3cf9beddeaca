import { resourcesBehind, watchersOf } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../text/nearest.js';
import { shellWord } from '../../text/shell-word.js';
import {
  columnsNamed,
  findColumn,
  isTemperatureUnit,
  labelOf,
  listColumns,
  looksLikeTemperature,
} from '../../trace/columns.js';
import { MissingFlag } from '../../trace/missing-flags.js';
import { likeliestTemperature, namesOtherQuantity, referenceTo } from '../../trace/temperature-column.js';
import type { Column, Trace } from '../../trace/types.js';
import { type Feedable, otherNamesOf, soleSensor } from './sensors.js';

export interface Matches {
  /** By the name of the resource. */
  columns: Map<string, Column>;
  notices: string[];
}

/**
 * Finds the column for each sensor: by `--map`, by name, or as the only possible pair. Where that takes a flag, it
 * adds to the trace's questions and goes on with its own example, so that a doubt about the unit shows too.
 */
export function matchColumns(
  trace: Trace,
  config: Config,
  feedables: ReadonlyMap<string, Feedable>,
  map: ReadonlyMap<string, string>,
): Matches {
  const columns = new Map<string, Column>();
  const notices: string[] = [];
  for (const [name, wanted] of map) {
    const column = feedables.has(name) && mappedColumn(trace, name, wanted);
    if (column) columns.set(name, column);
  }

  const byOwnName = new Set([...feedables.keys()].flatMap((name) => trace.columns.filter((c) => c.header === name)));
  for (const [name, feedable] of feedables) {
    // A column that fed a union would hide the member that the user has mapped.
    if (resourcesBehind(config, name).some((resource) => map.has(resource.name))) continue;
    const column = namedColumn(trace, feedable, byOwnName);
    if (column) columns.set(name, column);
  }

  // A column for a `when` or a load feeds no sensor.
  const watched = watchersOf(config).flatMap(({ sensor }) => resourcesBehind(config, sensor));
  const isMapped = watched.some(({ name }) => map.has(name) && feedables.has(name));
  if (!isMapped && !watched.some(({ name }) => columns.has(name))) {
    const [sensor, column] = [soleSensor(config), soleTemperature(trace.columns)];
    if (sensor !== undefined && feedables.has(sensor) && column) {
      columns.set(sensor, column);
      notices.push(`Paired the only sensor, ${sensor}, with the only temperature column, ${labelOf(column)}.`);
    } else {
      const [name, example] = askForMap(trace, config, feedables);
      if (example) columns.set(name, example);
    }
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

function mappedColumn(trace: Trace, name: string, wanted: string): Column | undefined {
  const ask = (message: string, advice: string, listing: string | undefined) => {
    const named = columnsNamed(trace.columns, wanted);
    const example = likeliestTemperature(named.length > 1 ? named : trace.columns, name);
    trace.questions.push(new MissingFlag(message, { flag: mapFlag(trace, name, example), advice, listing }));
    return undefined;
  };
  try {
    const column = findColumn(trace, wanted);
    if (column.kind !== 'time') return column;
    return ask(
      `--map ${name}=${wanted}: column ${labelOf(column)} of ${trace.name} holds the time.`,
      'Choose another, or add --step if there is no time column.',
      listingOf(trace),
    );
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const [advice = '', listing] = (error.hint ?? '').split(/(?=Its columns are:)/);
    return ask(error.message, advice.trim(), listing);
  }
}

function listingOf({ columns }: Trace): string {
  return `Its columns are:\n${listColumns(columns)}`;
}

function namedColumn(trace: Trace, feedable: Feedable, byOwnName: ReadonlySet<Column>): Column | undefined {
  const { resource, isSurelyTemperature } = feedable;
  const usable = trace.columns.filter(
    (column) =>
      column.kind !== 'time' &&
      column.quantity !== 'other' &&
      (column.header === resource.name || !byOwnName.has(column)),
  );
  const temperatures = usable.filter(({ unit, header, quantity }) =>
    quantity ? quantity === 'temperature' : unit === undefined || isTemperatureUnit(unit) || header === resource.name,
  );
  const searches = [resource.name, ...otherNamesOf(resource)].map((name) => columnsNamed(temperatures, name));
  if (!isSurelyTemperature) searches.push(columnsNamed(usable, resource.name));
  const found = searches.find((each) => each.length > 0) ?? [];
  if (found.length <= 1) return found[0];
  const flag = mapFlag(trace, resource.name, found[0]);
  trace.questions.push(
    new MissingFlag(`${trace.name} has ${found.length} columns that could be the sensor ${resource.name}.`, {
      flag,
      advice: `Choose one, for example with ${flag}:\n${listColumns(found)}`,
    }),
  );
  return found[0];
}

function soleTemperature(columns: readonly Column[]): Column | undefined {
  const evident = columns.filter(looksLikeTemperature);
  if (evident.length > 0) return evident.length === 1 ? evident[0] : undefined;
  const [only, ...others] = columns.filter(({ kind }) => kind === 'number');
  return only && others.length === 0 && !only.unit && !namesOtherQuantity(only) ? only : undefined;
}

/** Gives the sensor and the column of its example. */
function askForMap(
  trace: Trace,
  config: Config,
  feedables: ReadonlyMap<string, Feedable>,
): [string, Column | undefined] {
  const sensors = [...new Set(watchersOf(config).map(({ sensor }) => sensor))].filter((name) => feedables.has(name));
  const [sensor] = sensors;
  if (sensor === undefined) {
    throw new UserError(`${config.source.file} watches no sensor, so there is nothing to replay.`, {
      hint: 'Give it a <configuration> or a <governor>.',
    });
  }
  if (!trace.columns.some(({ kind }) => kind === 'number')) {
    throw new UserError(`${trace.name} has no column of readings.`, { hint: listingOf(trace) });
  }
  const column = likeliestTemperature(trace.columns, sensor);
  const flag = mapFlag(trace, sensor, column);
  const lack = column ? '' : ' No column looks like a temperature.';
  trace.questions.push(
    new MissingFlag(`No column of ${trace.name} is named after a sensor of ${config.source.file}.`, {
      flag,
      advice: `The sensors are: ${sensors.join(', ')}.${lack}\nSay which column feeds which sensor, for example: ${flag}`,
      listing: listingOf(trace),
    }),
  );
  return [sensor, column];
}

/** Ready to paste into a shell. */
function mapFlag(trace: Trace, sensor: string, column: Column | undefined): string {
  return `--map ${shellWord(`${sensor}=${column ? referenceTo(trace.columns, column) : 'COLUMN'}`)}`;
}
