import uPlot from 'uplot';
import { formatMoment } from '../../simulation/time.js';
import type { PageChart, PageData, PageLine } from '../page-data.js';
import { colourOf, drawMarks, drawThresholds } from './overlays.js';

const HEIGHT = { sensor: 240, manySensors: 150, control: 110 };
const MANY_SENSORS = 3;
const AXIS_WIDTH = 64;
const AXIS_HEIGHT = 28;
/** In °C: the room around a line, and how far above it a threshold is still brought into view. */
const MARGIN = 2;
const NEARBY = 15;
/** Steps of the time axis that are round on a clock, in seconds. */
const TIME_STEPS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800].concat(
  [1, 2, 3, 6, 12, 24, 48, 120, 240, 1200, 2400, 12_000, 120_000].map((hours) => hours * 3600),
);
/** When a pixel is fewer seconds than this, the readout shows fractions. */
const FINE_PIXEL = 0.05;
const LEVEL_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000];

const data = JSON.parse(document.getElementById('data')!.textContent) as PageData;
const container = document.getElementById('charts')!;
const resetButton = document.getElementById('reset') as HTMLButtonElement;
const end = data.duration || 1;
const plots: uPlot[] = [];

/** The index of the value that holds at `t`. */
function indexAt(times: ArrayLike<number>, t: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle]! <= t) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The lines of one chart need the same times. Each is carried on to the end. */
function aligned(lines: PageLine[]): uPlot.AlignedData {
  const [only] = lines;
  if (only && lines.length === 1) {
    return [
      [...only.times, end],
      [...only.values, only.values.at(-1)],
    ];
  }
  const times = [...new Set([...lines.flatMap((line) => line.times), end])].sort((a, b) => a - b);
  return [times, ...lines.map((line) => times.map((t) => line.values[indexAt(line.times, t)]))];
}

function zoomAll(min: number, max: number): void {
  for (const plot of plots) {
    if (plot.scales.x!.min !== min || plot.scales.x!.max !== max) plot.setScale('x', { min, max });
  }
  resetButton.disabled = min <= 0 && max >= end;
}

function rangeOf({ kind, thresholds, lines }: PageChart): uPlot.Range.Function {
  if (kind === 'control') {
    const highest = Math.max(1, ...lines.flatMap(({ values }) => values.map(Number)));
    return () => [0, highest * 1.1];
  }
  return (_, low, high) => {
    const next = Math.min(...thresholds.flat().filter((threshold) => threshold > high));
    return [low - MARGIN, (next - high < NEARBY ? next : high) + MARGIN];
  };
}

function labelOf({ suffix, autoLevels }: PageChart, value: number): string {
  return autoLevels?.includes(value) ? 'auto' : `${value}${suffix}`;
}

/** Shows what held at the moment under the pointer. Users' names only ever become text nodes. */
function readoutOf(chart: PageChart, caption: HTMLElement): (plot: uPlot) => void {
  const title = caption.appendChild(document.createElement('strong'));
  title.textContent = chart.title;
  const spans = chart.lines.map(({ side }) => {
    const span = caption.appendChild(document.createElement('span'));
    span.style.color = colourOf(chart.kind, side);
    return span;
  });
  const moment = caption.appendChild(document.createElement('time'));
  return (plot) => {
    const { left = -1 } = plot.cursor;
    const t = left < 0 ? undefined : plot.posToVal(left, 'x');
    const isZoomedIn = plot.posToVal(1, 'x') - plot.posToVal(0, 'x') < FINE_PIXEL;
    moment.textContent = t === undefined ? '' : `at ${formatMoment(isZoomedIn ? t : Math.floor(t))}`;
    chart.lines.forEach(({ label, times, values }, index) => {
      const value = t === undefined ? undefined : values[indexAt(times, t)];
      const reading = value === null ? 'failed read' : value === undefined ? '' : labelOf(chart, value);
      spans[index]!.textContent = `${label} ${reading}`.trim();
    });
  };
}

function seriesOf({ kind, lines }: PageChart): uPlot.Series[] {
  return lines.map(({ side }) => ({
    stroke: colourOf(kind, side),
    width: 1.5,
    points: { show: false },
    paths: uPlot.paths.stepped!({ align: 1 }),
    ...(kind === 'control' && { fill: `${colourOf(kind, side)}30` }),
  }));
}

function addChart(chart: PageChart, sensorHeight: number): uPlot {
  const figure = container.appendChild(document.createElement('figure'));
  figure.className = chart.kind;
  const showReadout = readoutOf(chart, figure.appendChild(document.createElement('figcaption')));
  const grid = { stroke: '#8883', width: 1 };
  const axis = { stroke: getComputedStyle(document.body).color, grid, ticks: grid };
  const isSensor = chart.kind === 'sensor';
  const options: uPlot.Options = {
    width: container.clientWidth,
    height: isSensor ? sensorHeight : HEIGHT.control,
    legend: { show: false },
    padding: [8, 24, 0, 0],
    cursor: { y: false, points: { show: false }, sync: { key: 'time' }, drag: { x: true, y: false, dist: 3 } },
    scales: { x: { time: false }, y: { range: rangeOf(chart) } },
    axes: [
      { ...axis, size: AXIS_HEIGHT, space: 80, incrs: TIME_STEPS, values: (_, ticks) => ticks.map(formatMoment) },
      {
        ...axis,
        size: AXIS_WIDTH,
        space: isSensor ? 30 : 16,
        values: (_, ticks) => ticks.map((tick) => labelOf(chart, tick)),
        ...(!isSensor && { incrs: LEVEL_STEPS }),
      },
    ],
    series: [{}, ...seriesOf(chart)],
    hooks: {
      drawAxes: [(plot) => drawThresholds(plot, chart)],
      draw: [(plot) => drawMarks(plot, data.marks, chart === data.charts[0])],
      setCursor: [showReadout],
      ready: [showReadout],
      setScale: [(plot, key) => key === 'x' && zoomAll(plot.scales.x!.min ?? 0, plot.scales.x!.max ?? end)],
    },
  };
  return new uPlot(options, aligned(chart.lines), figure);
}

const sensorCount = data.charts.filter(({ kind }) => kind === 'sensor').length;
const sensorHeight = sensorCount >= MANY_SENSORS ? HEIGHT.manySensors : HEIGHT.sensor;
plots.push(...data.charts.map((chart) => addChart(chart, sensorHeight)));
resetButton.addEventListener('click', () => zoomAll(0, end));
new ResizeObserver(() => {
  for (const plot of plots) plot.setSize({ width: container.clientWidth, height: plot.height });
}).observe(container);
