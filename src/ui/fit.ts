import type { Baseline, FitError } from '../core/sim/fit/errors.js';
import type { Fit } from '../core/sim/fit/fit.js';
import { mean } from '../core/sim/plant/series.js';
import type { Plant } from '../core/sim/plant/types.js';
import { renderTable, right } from './table.js';
import { colours, printable } from './terminal.js';

const CHART = { rows: 16, narrowest: 40, widest: 120, labelWidth: 7 };
/** In seconds. */
const SLIGHT_LAG = 0.3;
/** The two curves differ in shape as well as in colour, so that they can be told apart in a file. */
const MARKS = {
  measured: colours.cyan('o'),
  model: colours.yellow('+'),
  both: colours.green('*'),
  split: colours.dim(':'),
};

export function renderFit(
  { plant, fitted, heldOut, baseline, notes, curves }: Fit,
  output: string,
  width = 80,
): string {
  const errorRow = (part: string, { from, to, rms, worst }: FitError) => [
    part,
    `${from.toFixed(0)} to ${to.toFixed(0)}`,
    rms.toFixed(2),
    worst.toFixed(1),
  ];
  const errors = renderTable(
    [{ title: 'Free run' }, ...['Time s', 'RMS error °C', 'Worst °C'].map(right)],
    [errorRow('Fitted part', fitted), errorRow('Held-out part', heldOut), errorRow('Baseline there', baseline)],
  );
  const caveats = notes.map((note) => `Note: ${note}`).join('\n');
  return [
    renderCurves(curves, heldOut.from, width),
    `${errors}\n${renderVerdict(baseline)}`,
    renderPlant(plant),
    caveats,
    `Wrote ${printable(output)}.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function renderVerdict({ kind, celsius, beaten }: Baseline): string {
  const verdict = beaten ? colours.green('The plant beats it.') : colours.yellow('The plant does not beat it.');
  return `The baseline stays at ${celsius.toFixed(1)} °C, the fitted part's ${kind}. ${verdict}`;
}

function renderPlant({ nodes, links, sources, fans, ambient, sensors, evidence }: Plant): string {
  const rows = nodes.map(({ name, capacity }, index) => {
    const { to, resistance } = links[index]!;
    return [name, to, String(capacity), String(resistance), (capacity * resistance).toFixed(1)];
  });
  const columns = [{ title: 'Node' }, { title: 'Cools into' }, ...['J/K', 'K/W', 'Time constant s'].map(right)];
  const { idleWatts, watts, leakage } = sources[0]!;
  const fan = fans?.[0] ? ` The fan lowers the last link to ${fans[0].resistance} K/W.` : '';
  const { lag } = sensors[0]!;
  return [
    renderTable(columns, rows),
    `Air at ${ambient} °C; ${idleWatts} W idle and ${watts} W at full load.${fan}`,
    leakage
      ? `Leakage adds ${leakage.watts} W at ${leakage.at} °C, and is taken to double every ${leakage.doubling} °C.`
      : 'The recording shows no leakage.',
    renderLag(lag, evidence?.slowSensor?.lag),
  ].join('\n');
}

function renderLag(lag = 0, slowest?: number): string {
  if (slowest === undefined) return `The sensor lags ${lag} s, as given.`;
  const fitted = lag > 0 ? `The sensor lags ${lag.toFixed(1)} s.` : 'The recording shows no lag in the sensor.';
  if (slowest < lag + SLIGHT_LAG) return fitted;
  return `${fitted} A quicker die behind a lag of ${slowest.toFixed(1)} s would read much the same, so tune allows for that.`;
}

/** Each column of the chart shows the mean of the rows that fall in it. */
function renderCurves({ times, measured, model }: Fit['curves'], split: number, width: number): string {
  const count = Math.min(CHART.widest, Math.max(CHART.narrowest, width)) - CHART.labelWidth - 2;
  const end = times.at(-1)!;
  const columnOf = (time: number) => Math.min(count - 1, Math.floor((time / end) * count));
  const perColumn = (values: number[]) => {
    const columns = Array.from({ length: count }, (): number[] => []);
    values.forEach((value, row) => columns[columnOf(times[row]!)]!.push(value));
    return columns.map(mean);
  };
  const [real, predicted] = [perColumn(measured), perColumn(model)];
  const shown = [...real, ...predicted].filter(Number.isFinite);
  const high = Math.max(...shown);
  const perRow = (high - Math.min(...shown)) / (CHART.rows - 1);

  const lines = Array.from({ length: CHART.rows }, (_, row) => {
    const isHere = (celsius: number) => Math.round((high - celsius) / perRow) === row;
    const cells = real.map((celsius, column) => {
      if (isHere(celsius)) return isHere(predicted[column]!) ? MARKS.both : MARKS.measured;
      if (isHere(predicted[column]!)) return MARKS.model;
      return column === columnOf(split) ? MARKS.split : ' ';
    });
    const label = row % 3 === 0 ? `${(high - row * perRow).toFixed(0)} °C` : '';
    return `${label.padStart(CHART.labelWidth)} |${cells.join('')}`.trimEnd();
  });
  const margin = ' '.repeat(CHART.labelWidth + 1);
  const lastTime = `${end.toFixed(0)} s`;
  const legend = `${MARKS.measured} measured  ${MARKS.model} plant  ${MARKS.both} both  ${MARKS.split} held out from here`;
  return [...lines, `${margin}+${'-'.repeat(count)}`, `${margin}0${lastTime.padStart(count)}`, margin + legend].join(
    '\n',
  );
}
