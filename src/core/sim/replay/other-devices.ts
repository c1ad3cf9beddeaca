import type { Config } from '../../config/types.js';
import { UserError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { findColumn, labelOf } from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import type { Verdict } from '../observe/assertions.js';
import type { Outcome } from '../observe/session.js';
import { feedablesOf } from './sensors.js';

/** The user's map, with another device in place of the first. */
export interface OtherDevice {
  label: string;
  map: Map<string, string>;
}

/** A name without `@DEVICE` stands for the first of several. These are the rest, but for those that are mapped too. */
export function otherDevices(trace: Trace, config: Config, map: ReadonlyMap<string, string>): OtherDevice[] {
  const feedables = feedablesOf(config);
  const mapped = [...map]
    .filter(([sensor]) => feedables.has(sensor))
    .map(([sensor, wanted]) => ({ sensor, wanted, column: findColumn(trace, wanted) }));
  const isLeftOut = (column: Column) => column.kind === 'number' && !mapped.some((each) => each.column === column);
  const swaps = mapped
    .filter(({ wanted, column }) => column.isDefault && !wanted.endsWith(`@${column.device}`))
    .flatMap(({ sensor, column: { name } }) =>
      trace.columns.filter((other) => other.name === name && isLeftOut(other)).map((other) => ({ sensor, other })),
    );
  return [...groupBy(swaps, ({ other }) => other.device).values()].map((group) => ({
    label: labelOf(group[0]!.other),
    map: new Map([...map, ...group.map(({ sensor, other }) => [sensor, `#${other.index + 1}`] as const)]),
  }));
}

/** An assertion holds only if it does on every device. */
export function judgeAll(own: Verdict[], others: { label: string; verdicts: Verdict[] }[]) {
  const notices: string[] = [];
  const verdicts = own.map((verdict, place) => {
    const failing = others.filter((other) => !other.verdicts[place]!.passed);
    if (failing.length === 0) return verdict;
    notices.push(`--assert-${verdict.kind} fails on ${failing.map(({ label }) => label).join(', ')}.`);
    return verdict.passed ? failing[0]!.verdicts[place]! : verdict;
  });
  if (others.length > 0) {
    notices.unshift(
      'The results are those of the first device, but the assertions were tried on each. Name one with its "@" to try only that.',
    );
  }
  return { verdicts, notices };
}

/** Read as one series, the rows of a cool device call off the halt of a hot one. */
export function refuseDoubtfulPass({ name, suspectedDevices }: Trace, { runs, verdicts }: Outcome): void {
  const hasPassed = verdicts.some(({ kind, passed }) => kind === 'no-halt' && passed);
  if (suspectedDevices === undefined || !hasPassed || runs[0]!.summary.haltsCancelled === 0) return;
  throw new UserError(
    `The readings of ${name} repeat every ${suspectedDevices} rows. If devices take turns, one may halt, so --assert-no-halt cannot be judged.`,
    { hint: `Add --devices ${suspectedDevices}, or --devices 1 if it is a single series.` },
  );
}
