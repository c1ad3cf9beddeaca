import type { FanResult, Progress } from '../core/calibrate/result.js';
import type { Log } from '../core/system/log.js';
import { wrap } from '../core/text/wrap.js';
import { CLEAR_LINE } from './progress-line.js';
import { renderTable } from './table.js';
import { colours, errorColours, printable } from './terminal.js';

const BAR_WIDTH = 12;

export function renderCalibration(fans: FanResult[], width = 80): string {
  const figure = (value: number | null) => (value === null ? '-' : String(value));
  const table = renderTable(
    [
      { title: 'Fan' },
      { title: 'Tachometer' },
      ...['Starts at', 'Stops at', 'Lowest duty', 'Top rpm'].map((title) => ({ title, align: 'right' as const })),
    ],
    fans.map((fan) => [
      printable(fan.resource),
      [fan.tach ?? '-', ...fan.otherTachs].join(', '),
      ...[fan.startDuty, fan.stopDuty, fan.lowestDuty, fan.maxRpm].map(figure),
    ]),
    width,
  );
  const notes = fans.flatMap(({ resource, note }) =>
    note === null ? [] : wrap(printable(`${resource}: ${note}`), width),
  );
  return [table, ...(notes.length > 0 ? ['', ...notes.map((line) => colours.dim(line))] : [])].join('\n');
}

/** On a terminal, one line with a bar that is drawn again and again. Elsewhere, a line for each step. */
export class CalibrationDisplay {
  private shown = '';

  /** `columns` gives the terminal's width, and is absent where there is none. */
  constructor(
    private readonly write: (text: string) => void,
    private readonly columns?: () => number,
  ) {}

  readonly show = ({ resource, number, count, step, share, rpm }: Progress): void => {
    const fan = `${printable(resource)} (${number} of ${count})`;
    const filled = Math.round(share * BAR_WIDTH);
    const bar = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}]`;
    // A line that wraps could not be drawn over.
    const line = this.columns
      ? `${bar} ${fan}: ${step}${rpm === undefined ? '' : `  ${rpm} rpm`}`.slice(0, this.columns() - 1)
      : `${fan}, ${Math.floor(100 * share)}%: ${step}`;
    if (line !== this.shown) this.write(this.columns ? CLEAR_LINE + line : `${line}\n`);
    this.shown = line;
  };

  readonly log: Log = (priority, message) => {
    const isWarning = priority !== 'info' && priority !== 'notice';
    const text = [message].flat().map(printable).join('\n');
    this.clear();
    this.write(`${isWarning ? errorColours.yellow(`${priority}: `) + text : errorColours.dim(text)}\n`);
  };

  readonly clear = (): void => {
    if (this.columns && this.shown !== '') this.write(CLEAR_LINE);
    this.shown = '';
  };
}
