import { UserError } from '../../base/errors.js';
import { findColumn, labelOf } from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import { guessColumns, partOf, type Processor, processorsOf } from '../plant/guess-columns.js';
import { type Signal, SIGNALS } from '../plant/signals.js';

/** For each signal, the columns that the user named. `none` leaves it out. */
export type ColumnChoices = Partial<Record<Signal, string[]>>;

/** One way to read a log: as that of one of its processors. */
export interface Reading {
  processor: Processor;
  columns: Record<Signal, Column[]>;
}

/** The user's columns, with the rest guessed for each processor that they may belong to. No two are the same. */
export function chooseColumns(trace: Trace, choices: ColumnChoices): Reading[] {
  const namedFor = (signal: Signal) =>
    choices[signal]?.filter((name) => name !== 'none').map((name) => findColumn(trace, name));
  refuseMixedClocks(namedFor('frequency') ?? []);
  // A fan may cool any of them.
  const telling = SIGNALS.flatMap((signal) => (signal === 'fan' ? [] : (namedFor(signal) ?? [])));
  const readings = processorsOf(trace, telling).map((processor) => {
    const entries = SIGNALS.map((signal) => [signal, namedFor(signal) ?? guessColumns(trace, signal, processor)]);
    return { processor, columns: Object.fromEntries(entries) as Reading['columns'] };
  });
  const isOwn = ({ processor: { part }, columns }: Reading) =>
    part === 'cpu' || Object.values(columns).some((list) => list.some((column) => partOf(column) === part));
  const keyOf = ({ columns }: Reading) => SIGNALS.map((signal) => columns[signal].map(({ index }) => index)).join(';');
  return readings
    .filter(isOwn)
    .filter((reading, place, all) => all.findIndex((other) => keyOf(other) === keyOf(reading)) === place);
}

function refuseMixedClocks(columns: Column[]): void {
  const memory = columns.find((column) => partOf(column) === 'memory');
  const core = columns.find((column) => partOf(column) !== 'memory');
  if (!memory || !core) return;
  throw new UserError(
    `${labelOf(memory)} is a memory clock, and its mean with ${labelOf(core)} would be no frequency.`,
    {
      hint: `Give only --frequency ${labelOf(core)}.`,
    },
  );
}
