import { existsSync } from 'node:fs';
import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../text/nearest.js';
import { findColumn, listColumns } from '../../trace/columns.js';
import { openTrace } from '../../trace/trace.js';
import type { Column, Trace, TraceOptions } from '../../trace/types.js';
import { guessColumns, processorsOf } from './guess-columns.js';
import { BUILT_IN_LOADS, type LoadProfile } from './load-profile.js';
import { withoutGaps } from './series.js';
import { readColumns, signalsOf } from './signals.js';

export interface LoadOptions extends TraceOptions {
  /** The column that holds the load: a header, or `#N`. */
  column?: string;
}

/** A built-in load by its name, or the load column of a trace. */
export async function openLoad(nameOrFile: string, options: LoadOptions = {}): Promise<LoadProfile> {
  const builtIn = BUILT_IN_LOADS.get(nameOrFile);
  if (builtIn) return builtIn;
  if (nameOrFile !== '-' && !existsSync(nameOrFile)) {
    const names = [...BUILT_IN_LOADS.keys()];
    throw new UserError(`There is no load "${nameOrFile}", and no such file.`, {
      hint: `${didYouMean(nameOrFile, names)}Give a trace with a load column, or one of: ${names.join(', ')}.`,
    });
  }

  const trace = await openTrace(nameOrFile, options);
  const columns = options.column === undefined ? likelyLoad(trace) : [findColumn(trace, options.column)];
  const { times, valuesOf } = await readColumns(trace, columns);
  const signals = signalsOf({ load: columns }, valuesOf);
  const end = times.at(-1) ?? 0;
  if (!signals.load || end <= 0) {
    throw new UserError(`${trace.name} has no load that lasts any time.`, {
      hint: `It needs two rows or more, and a column such as "load [%]". Its columns are:\n${listColumns(trace.columns)}`,
    });
  }
  // The last row lasts as long as the others do on average.
  const length = end + end / (times.length - 1);
  return { name: trace.name, times, loads: withoutGaps(signals.load), length, recorded: true };
}

function likelyLoad(trace: Trace): Column[] {
  const loads = processorsOf(trace).map((processor) => guessColumns(trace, 'load', processor));
  return loads.find((columns) => columns.length > 0) ?? [];
}
