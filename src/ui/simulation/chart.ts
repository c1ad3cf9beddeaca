import { PER_DEGREE } from '../../core/config/units.js';
import type { ControlChart, SensorChart } from '../../core/sim/observe/charts.js';
import type { Series } from '../../core/sim/observe/envelope.js';
import type { Run } from '../../core/sim/observe/recorder.js';
import { renderTable } from '../table.js';
import { colours, printable } from '../terminal.js';
import { autoLevelsIn, formatDegrees } from './format.js';
import { formatMoment } from './time.js';
import { SIDES } from './sections.js';

const BLOCKS = ' ▁▂▃▄▅▆▇█';
const STEPS = BLOCKS.length - 1;
/** The sensors share this many lines, down to one each. */
const LINES = 6;
const LONGEST_LABEL = 18;
const SCALE_WIDTH = '100.0 °C'.length;
const GAPS = 4;
const WIDTH = { least: 20, most: 120 };
/** In °C. A sensor that barely moves should look flat. */
const SMALLEST_RANGE = 2;

/** Temperatures above the levels of the controls that left level 0, on one time axis. */
export function renderChart(runs: readonly Run[], sharesReadings: boolean, width: number): string | undefined {
  const { duration } = runs[0]!.summary;
  const labelled = <Chart extends { name: string }>(chartsOf: (run: Run) => Chart[], among: readonly Run[]) =>
    among.flatMap((run, side) =>
      chartsOf(run).map((chart) => ({
        chart,
        run,
        label: `${among.length > 1 ? `${SIDES[side]} ` : ''}${printable(chart.name)}`,
      })),
    );
  const sensors = labelled(({ charts }) => charts?.sensors ?? [], sharesReadings ? runs.slice(0, 1) : runs);
  const controls = labelled(({ charts }) => charts?.controls.filter(({ values }) => values.some(Boolean)) ?? [], runs);
  if (duration === 0 || sensors.length === 0) return undefined;

  const labelWidth = Math.min(LONGEST_LABEL, Math.max(...[...sensors, ...controls].map(({ label }) => label.length)));
  const plotWidth = Math.max(WIDTH.least, Math.min(WIDTH.most, width - labelWidth - SCALE_WIDTH - GAPS));
  const lines = Math.max(1, Math.floor(LINES / sensors.length));
  const cut = (label: string) => (label.length > labelWidth ? `${label.slice(0, labelWidth - 1)}…` : label);
  const rows = [
    ...sensors.flatMap(({ chart, label }) => sensorRows(cut(label), chart, peaksOf(chart, duration, plotWidth), lines)),
    ...controls.map(({ chart, run, label }) =>
      controlRow(cut(label), chart, peaksOf(chart, duration, plotWidth), autoLevelsIn(run, chart.name)),
    ),
    ['', '', colours.dim(`0:00${formatMoment(duration).padStart(plotWidth - '0:00'.length)}`)],
  ];
  const table = renderTable([{ title: '' }, { title: '', align: 'right' }, { title: '' }], rows, Infinity);
  return table.slice(table.indexOf('\n') + 1);
}

/** The highest value in each column, so that no peak falls between two. NaN where there is none. */
function peaksOf({ times, values }: Series, duration: number, width: number): number[] {
  const peaks = Array<number>(width).fill(NaN);
  const place = (t: number) => (t / duration) * width;
  values.forEach((value, index) => {
    const first = Math.min(width - 1, Math.floor(place(times[index]!)));
    const last = Math.max(first, Math.min(width - 1, Math.ceil(place(times[index + 1] ?? duration)) - 1));
    for (let column = first; value !== null && column <= last; column++) {
      if (!(value <= peaks[column]!)) peaks[column] = value;
    }
  });
  return peaks;
}

function sensorRows(
  label: string,
  { values, unit, setPoints }: SensorChart,
  peaks: number[],
  lines: number,
): string[][] {
  const readings = values.filter((value) => value !== null);
  if (readings.length === 0) return [[label, '', colours.dim('no readings')]];
  const high = Math.max(...readings);
  const low = Math.min(...readings, high - SMALLEST_RANGE * PER_DEGREE[unit ?? 'C']);
  const paint = (peak: number) => {
    const reached = setPoints.filter((point) => peak >= point).length;
    if (reached === 0) return colours.green;
    return reached === setPoints.length ? colours.red : colours.yellow;
  };
  return Array.from({ length: lines }, (_, line) => {
    const cells = peaks.map((peak) => {
      const height = 1 + Math.round(((peak - low) / (high - low)) * (lines * STEPS - 1));
      const filled = Math.min(STEPS, height - (lines - 1 - line) * STEPS);
      return filled > 0 ? paint(peak)(BLOCKS[filled]) : ' ';
    });
    const scale = line === 0 ? high : line === lines - 1 ? low : null;
    return [line === 0 ? label : '', scale === null ? '' : formatDegrees(scale, unit), cells.join('')];
  });
}

/** A digit for each level, or a bar where the levels have more than one. A level that hands back is an `a`. */
function controlRow(label: string, { values }: ControlChart, peaks: number[], autoLevels: number[]): string[] {
  const highest = Math.max(...values.map(Number));
  const symbol = (level: number) => (highest <= 9 ? String(level) : BLOCKS[Math.ceil((level / highest) * STEPS)]);
  const cells = peaks.map((level) => {
    if (autoLevels.includes(level)) return colours.dim('a');
    return level > 0 ? colours.cyan(symbol(level)) : colours.dim('·');
  });
  const lowest = autoLevels.includes(0) ? 'auto' : '0';
  return [label, highest <= 9 && lowest === '0' ? 'level' : `${lowest}-${highest}`, cells.join('')];
}
