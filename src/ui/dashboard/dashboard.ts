import stringWidth from 'string-width';
import { colours, printable } from '../terminal.js';
import { cut, cutName, padded, rightAligned, spread } from './cells.js';
import { chart, colourOf, sparkline } from './graphs.js';
import { formatValue, type Row } from './rows.js';
import type { Size } from './screen.js';

/** More samples than the widest terminal has columns. */
const HISTORY_LENGTH = 600;
const VALUE_WIDTH = 10;
const NAME_WIDTH = { min: 8, share: 0.35 };
const NOTE_WIDTH = 23;
/** Below this the notes give way to the graphs. */
const MIN_COLUMNS_FOR_NOTES = 70;
const CHART_HEIGHT = { min: 4, max: 14, share: 0.25 };
/** The title above and the keys below. */
const FRAME_LINES = 2;
const KEYS = '↑↓ select  PgUp PgDn Home End scroll  q quit';

interface Heading {
  title: string;
  intervalMs: number;
  /** Something that everyone must see, such as an armed halt. */
  warning?: string;
}

const keyOf = ({ group, name, unit }: Row) => JSON.stringify([unit === 'level' ? '' : group, name, unit]);

/** What the dashboard knows and shows: a chart of the selected row, above a scrolling list of all rows. */
export class Dashboard {
  private rows: Row[] = [];
  private readonly histories = new Map<string, (number | null)[]>();
  private selected = 0;
  private firstLine = 0;
  private pageLines = 1;
  private time: number | undefined;

  constructor(readonly heading: Heading) {}

  /** `time` is in epoch milliseconds. */
  add(rows: Row[], time: number): void {
    // The selection stays with its row when others appear before it.
    const selectedKey = this.rows[this.selected] && keyOf(this.rows[this.selected]!);
    this.rows = rows;
    this.time = time;
    const index = rows.findIndex((row) => keyOf(row) === selectedKey);
    this.select(index < 0 ? this.selected : index);
    for (const row of rows) {
      const history = this.histories.get(keyOf(row)) ?? [];
      this.histories.set(keyOf(row), history);
      if (history.push(row.value) > HISTORY_LENGTH) history.shift();
    }
  }

  press(key: string): void {
    if (key === 'up' || key === 'k') this.select(this.selected - 1);
    else if (key === 'down' || key === 'j') this.select(this.selected + 1);
    else if (key === 'pageup') this.select(this.selected - this.pageLines);
    else if (key === 'pagedown' || key === 'space') this.select(this.selected + this.pageLines);
    else if (key === 'home') this.select(0);
    else if (key === 'end') this.select(this.rows.length - 1);
  }

  /** Exactly `rows` lines, each narrower than the terminal: erasing after a full line would take its last cell. */
  frame({ columns, rows }: Size): string[] {
    const width = Math.max(1, columns - 1);
    const list = this.rows.flatMap((row, index) =>
      row.group === this.rows[index - 1]?.group ? [row] : [row.group, row],
    );
    const chartLines = this.chartLines(width, chartHeight(rows, list.length));
    this.pageLines = Math.max(1, rows - FRAME_LINES - chartLines.length);
    this.scroll(list);

    const widths = this.columnWidths(width);
    const page = Array.from({ length: this.pageLines }, (_, index) => {
      const line = list[this.firstLine + index] ?? '';
      return typeof line === 'string' ? colours.bold(cut(line, width)) : this.rowLine(line, widths);
    });
    return [this.titleLine(width), ...chartLines, ...page, this.keysLine(list, width)].slice(0, rows);
  }

  private select(index: number): void {
    this.selected = Math.max(0, Math.min(index, this.rows.length - 1));
  }

  /** Moves the list as little as keeps the selected row, and the heading above it, in view. */
  private scroll(list: (string | Row)[]): void {
    const line = list.indexOf(this.rows[this.selected]!);
    const highest = Math.min(line - 1, list.length - this.pageLines);
    this.firstLine = Math.max(0, line - this.pageLines + 1, Math.min(this.firstLine, highest));
  }

  private titleLine(width: number): string {
    const { title, warning } = this.heading;
    if (warning) return colours.red.bold.inverse(padded(` ${warning}`, width));
    const clock = this.time === undefined ? '' : new Date(this.time).toTimeString().slice(0, 'hh:mm:ss'.length);
    return colours.inverse(spread(` ${printable(title)}`, `${clock} `, width));
  }

  private keysLine(list: (string | Row)[], width: number): string {
    const countRows = (lines: (string | Row)[]) => lines.filter((line) => typeof line !== 'string').length;
    const above = countRows(list.slice(0, this.firstLine));
    const below = countRows(list.slice(this.firstLine + this.pageLines));
    const hidden = [above > 0 && `${above} more above`, below > 0 && `${below} more below`].filter(Boolean).join(', ');
    return colours.dim(spread(width > KEYS.length + hidden.length ? KEYS : 'q quit', hidden, width));
  }

  private chartLines(width: number, height: number): string[] {
    const row = this.rows[this.selected];
    const limitsWidth = width >= MIN_COLUMNS_FOR_NOTES ? NOTE_WIDTH : 0;
    const graphWidth = width - VALUE_WIDTH - limitsWidth - ' │ '.length;
    if (!row || height === 0 || graphWidth < 1) return [];
    const span = describeSpan((graphWidth * this.heading.intervalMs) / 1000);
    const lines = chart(row, this.histories.get(keyOf(row))!, graphWidth, height).map(({ axis, graph, limits }) => {
      const label = cut(printable(limits), limitsWidth);
      return `${colours.dim(`${rightAligned(axis, VALUE_WIDTH)} │`)}${graph} ${colours.dim(label)}`;
    });
    return [colours.bold(cut(`${row.name}, the last ${span}`, width)), ...lines];
  }

  private columnWidths(width: number) {
    const longest = Math.max(0, ...this.rows.map(({ name }) => stringWidth(name)));
    const room = Math.max(0, width - VALUE_WIDTH - '> '.length - 2);
    const name = Math.min(longest, room, Math.max(NAME_WIDTH.min, Math.floor(width * NAME_WIDTH.share)));
    const note = width >= MIN_COLUMNS_FOR_NOTES ? NOTE_WIDTH : 0;
    return { whole: width, name, note, graph: Math.max(0, room - name - note - 1) };
  }

  private rowLine(row: Row, widths: ReturnType<Dashboard['columnWidths']>): string {
    if (widths.name === 0) return cut(formatValue(row.value, row), widths.whole);
    const isSelected = row === this.rows[this.selected];
    const name = padded(cutName(row.name, widths.name), widths.name);
    return [
      isSelected ? `> ${colours.inverse(name)}` : `  ${name}`,
      colourOf(row.value, row)(rightAligned(formatValue(row.value, row), VALUE_WIDTH)),
      sparkline(row, this.histories.get(keyOf(row))!, widths.graph),
      (row.alert ? colours.yellow : colours.dim)(cut(row.note, widths.note)),
    ]
      .filter(Boolean)
      .join(' ');
  }
}

/** The chart takes what the list leaves free, or a share of the screen. A very low terminal has none. */
function chartHeight(rows: number, listLines: number): number {
  const free = rows - FRAME_LINES - listLines - 1;
  const height = Math.min(CHART_HEIGHT.max, Math.max(free, Math.floor(rows * CHART_HEIGHT.share)));
  return height < CHART_HEIGHT.min ? 0 : height;
}

function describeSpan(seconds: number): string {
  return seconds < 120 ? `${Number(seconds.toFixed(1))} s` : `${Math.round(seconds / 60)} min`;
}
