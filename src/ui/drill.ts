import { formatReading } from '../core/config/units.js';
import { counted } from '../core/text/counted.js';
import type { DrillResult, DrillStep, Omission } from '../core/drill/result.js';
import { renderTable } from './table.js';
import { colours, printable } from './terminal.js';

const COLUMNS = [
  { title: 'Sensor' },
  { title: 'Reading', align: 'right' as const },
  { title: 'For' },
  { title: 'Output' },
  { title: 'Expected' },
  { title: 'Seen' },
  { title: 'Result' },
];

/** One line while the drill runs. It holds users' text. */
export function describeStep({ sensor, reading, unit, purpose, wrong, seconds }: DrillStep): string {
  const outcome = wrong.length === 0 ? 'as expected' : `${wrong.join(', ')} not as expected`;
  return `${sensor} at ${formatReading(reading, unit)} (${purpose}): ${outcome} after ${seconds} s.`;
}

/** Values are never cut to fit, since the difference may be in their last digit. */
export function renderDrill(result: DrillResult): string {
  const { steps } = result;
  const rows = steps.flatMap((step, index) => rowsOf(step, steps[index - 1]));
  return [
    rows.length > 0 ? renderTable(COLUMNS, rows, Infinity) : '',
    section('Cannot be drilled', result.undrillable),
    section('Skipped', result.skipped),
    section('Not checked', result.unchecked),
    [...result.problems.map(printable), verdictOf(result)].join('\n'),
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

/** An output that is right, and as it was in the step before, is left out. */
function rowsOf(step: DrillStep, previous: DrillStep | undefined): string[][] {
  const { sensor, reading, unit, purpose, expected, seen, wrong } = step;
  const isNews = (name: string) =>
    wrong.includes(name) ||
    previous?.sensor !== sensor ||
    previous.expected[name] !== expected[name] ||
    previous.seen[name] !== seen[name];
  const outputs = Object.keys(expected)
    .filter(isNews)
    .map((name) => [
      ...[name, expected[name]!, seen[name] ?? 'unreadable'].map(printable),
      wrong.includes(name) ? colours.red('WRONG') : colours.green('ok'),
    ]);
  const nothing = Object.keys(expected).length > 0 ? ['no change', '', '', colours.green('ok')] : ['none', '', '', ''];
  const head = [printable(sensor), formatReading(reading, unit), printable(purpose)];
  return (outputs.length > 0 ? outputs : [nothing]).map((cells, row) => [...(row > 0 ? ['', '', ''] : head), ...cells]);
}

function section(title: string, omissions: Omission[]): string {
  const lines = omissions.map(({ name, reason }) => printable(`  ${name}: ${reason}.`));
  return lines.length > 0 ? [colours.bold(title), ...lines].join('\n') : '';
}

function verdictOf({ ok, steps }: DrillResult): string {
  const failed = steps.filter((step) => !step.ok).length;
  if (ok) return colours.green(`The drill passed: ${counted(steps.length, 'step')}, all as expected.`);
  if (failed === 0) return colours.red('The drill did not pass.');
  return colours.red(`The drill failed in ${failed} of ${counted(steps.length, 'step')}.`);
}
