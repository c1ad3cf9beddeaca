import type { ClosedLoopResult } from '../core/sim/plant/closed-loop.js';
import type { Change } from '../core/sim/tune/changes.js';
import type { Check, Tuning } from '../core/sim/tune/tune.js';
import { renderTable } from './table.js';
import { colours, printable } from './terminal.js';

export function renderTuning(result: Omit<Tuning, 'source'> & { output: string }): string {
  const { changes, checks, interval, limit, overshoot, output } = result;
  const polling = interval === null ? "thermanager's own polling" : `a ${interval} s poll`;
  const failed = checks.filter(({ ok }) => !ok).map(({ scenario }) => printable(scenario));
  const highest = `${Number((limit + overshoot).toFixed(3))} °C`;
  return [
    changes.length > 0 ? renderChanges(changes) : 'No settings did better than the present ones, so nothing changed.',
    `Simulated with ${polling} and a limit of ${limit} °C, before -> after:\n${renderChecks(checks)}`,
    failed.length > 0
      ? colours.yellow(
          `It halts or passes ${highest} with: ${failed.join(', ')}. Stronger levels or a lower --limit give more room.`,
        )
      : colours.green(`It stays at or under ${highest} in every check.`),
    `Wrote ${printable(output)}.`,
  ].join('\n\n');
}

function renderChanges(changes: Change[]): string {
  const rows = changes.map(({ line, element, attributes }) => {
    const parts = attributes.map(({ name, from, to }) =>
      from === null ? `${name} ${to}` : `${name} ${from} -> ${to}`,
    );
    return [String(line), element, printable(parts.join(', '))];
  });
  return renderTable([{ title: 'Line', align: 'right' }, { title: 'Element' }, { title: 'Change' }], rows, Infinity);
}

const MEASURES: [title: string, text: (result: ClosedLoopResult) => string][] = [
  ['Peak °C', ({ peak }) => peak.toFixed(1)],
  ['Over limit s', ({ timeOverLimit }) => timeOverLimit.toFixed(0)],
  ['Work %', ({ work }) => work.toFixed(1)],
  ['Changes', ({ levelChanges }) => String(levelChanges)],
  ['Fan %', ({ meanFan }) => meanFan?.toFixed(0) ?? ''],
];

function renderChecks(checks: Check[]): string {
  const measures = MEASURES.filter(([, text]) => text(checks[0]!.after) !== '');
  const columns = measures.map(([, text]) => {
    const width = Math.max(...checks.map(({ after }) => text(after).length));
    return checks.map(({ before, after }) => `${text(before)} -> ${text(after).padStart(width)}`);
  });
  const rows = checks.map(({ scenario, ok }, row) => {
    const cells = [printable(scenario), ...columns.map((column) => column[row]!)];
    return ok ? cells : cells.map((cell) => colours.yellow(cell));
  });
  const titles = measures.map(([title]) => ({ title, align: 'right' as const }));
  return renderTable([{ title: 'Check' }, ...titles], rows, Infinity);
}
