import type { ChalkInstance } from 'chalk';
import { nextLimit } from '../../core/discovery/temperature.js';
import { heatColour } from '../readings.js';
import { colours } from '../terminal.js';
import { formatValue, type Row } from './rows.js';

/** By the eighths of a cell that they fill. */
const BLOCKS = ' ▁▂▃▄▅▆▇█';
const EIGHTHS = 8;
/** Less than a whole cell, so that the lines of the list do not run together. */
const SPARKLINE_EIGHTHS = 7;
const LIMIT_LINE = '╌';
/** A temperature graph spans at least this, so that noise does not look like a swing. */
const MIN_DEGREES = 10;
/** A limit further above the readings than this would flatten the chart, and is left off. */
const LIMIT_REACH_DEGREES = 40;

/** Oldest first. */
export type History = readonly (number | null)[];

interface Range {
  low: number;
  high: number;
}

const known = (history: History) => history.filter((value) => value !== null);

/** Temperatures are drawn between round numbers near them, and everything else from 0. */
function rangeOf(values: number[], { unit, top = 1 }: Row): Range {
  const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 0];
  if (unit !== '°C') return { low: Math.min(0, least), high: Math.max(most, top) };
  const step = MIN_DEGREES / 2;
  const low = Math.floor(least / step) * step;
  return { low, high: Math.max(Math.ceil(most / step) * step, low + MIN_DEGREES) };
}

/** Every steady temperature lies at half height, so that one line of the list does not look hotter than another. */
function centredRange(values: number[]): Range {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = Math.max(0, MIN_DEGREES - (most - least)) / 2;
  return { low: least - margin, high: most + margin };
}

/** Never 0, so that the lowest reading still differs from a gap. */
function eighthsOf(value: number, { low, high }: Range, most: number): number {
  return 1 + Math.round(((value - low) / (high - low)) * (most - 1));
}

export function colourOf(value: number | null, { unit, limits }: Row): ChalkInstance {
  if (value === null) return colours.dim;
  if (unit === 'level') return value > 0 ? colours.yellow : colours.green;
  return unit === '°C' ? heatColour(value, limits) : colours.cyan;
}

/** Colours runs of cells at once, which keeps a frame small. */
function paint(cells: { text: string; colour: ChalkInstance }[]): string {
  const runs: typeof cells = [];
  for (const { text, colour } of cells) {
    const run = runs.at(-1);
    if (run?.colour === colour) run.text += text;
    else runs.push({ text, colour });
  }
  return runs.map(({ text, colour }) => colour(text)).join('');
}

/** The newest `width` values, with gaps before them while there are fewer. */
function newest(history: History, width: number): History {
  return Array.from({ length: width }, (_, index) => history[history.length - width + index] ?? null);
}

export function sparkline(row: Row, history: History, width: number): string {
  const values = newest(history, width);
  const range = row.unit === '°C' ? centredRange(known(values)) : rangeOf(known(values), row);
  return paint(
    values.map((value) => ({
      text: BLOCKS[value === null ? 0 : eighthsOf(value, range, SPARKLINE_EIGHTHS)]!,
      colour: colourOf(value, row),
    })),
  );
}

export interface ChartLine {
  /** The value at this height, on the first and last line. */
  axis: string;
  graph: string;
  /** The limits that cross this line. */
  limits: string;
}

/** An area chart of `height` lines, top first, with the row's limits as dashed lines. */
export function chart(row: Row, history: History, width: number, height: number): ChartLine[] {
  const values = newest(history, width);
  const peak = Math.max(...known(values));
  const ahead = nextLimit(peak, row.limits)?.celsius;
  const inReach = ahead !== undefined && ahead - peak <= LIMIT_REACH_DEGREES ? [ahead] : [];
  const range = rangeOf([...known(values), ...inReach], row);
  const lineOf = (value: number) => Math.ceil(eighthsOf(value, range, height * EIGHTHS) / EIGHTHS) - 1;
  const visible = row.limits.filter(({ celsius }) => celsius >= range.low && celsius <= range.high);

  return Array.from({ length: height }, (_, fromTop) => {
    const line = height - 1 - fromTop;
    const crossing = visible.filter(({ celsius }) => lineOf(celsius) === line);
    const background = { text: crossing.length > 0 ? LIMIT_LINE : ' ', colour: colours.dim };
    const cells = values.map((value) => {
      const filled = value === null ? 0 : eighthsOf(value, range, height * EIGHTHS) - line * EIGHTHS;
      return filled <= 0 ? background : { text: BLOCKS[Math.min(filled, EIGHTHS)]!, colour: colourOf(value, row) };
    });
    const edge = fromTop === 0 ? range.high : range.low;
    const degrees = crossing.map(({ celsius }) => Number(celsius.toFixed(1))).join(', ');
    const types = [...new Set(crossing.map(({ type }) => type))].join(', ');
    return {
      axis: fromTop === 0 || line === 0 ? formatValue(edge, row) : '',
      graph: paint(cells),
      limits: crossing.length > 0 ? `${degrees} °C ${types}` : '',
    };
  });
}
