import { PER_DEGREE } from '../../core/config/units.js';
import { groupBy } from '../../core/base/group-by.js';
import type { Simulation } from '../../core/sim/observe/session.js';
import { autoLevelsIn } from '../simulation/format.js';
import { SIDES } from '../simulation/sections.js';
import type { PageChart, PageData } from './page-data.js';

const round = (value: number) => Number(value.toFixed(3));

export function pageDataOf(simulation: Simulation): PageData {
  const { runs, firstDifference } = simulation;
  const halts = runs.flatMap(({ summary: { haltedAt } }, side) =>
    haltedAt === null ? [] : { t: haltedAt, label: runs.length > 1 ? `${SIDES[side]} halts` : 'halt' },
  );
  const stalls = runs.flatMap(({ summary }, side) =>
    Object.entries(summary.stalls ?? {}).map(([name, { firstAt }]) => ({
      t: firstAt,
      label: `${runs.length > 1 ? `${SIDES[side]}: ` : ''}${name} stalls`,
    })),
  );
  const difference = firstDifference ? [{ t: firstDifference.t, label: 'first difference' }] : [];
  return {
    duration: runs[0]!.summary.duration,
    charts: [...sensorCharts(simulation), ...controlCharts(simulation)],
    marks: [...halts, ...stalls, ...difference],
  };
}

function sensorCharts({ runs, source }: Simulation): PageChart[] {
  const all = runs.flatMap(({ charts }, side) => charts?.sensors.map((chart) => ({ ...chart, side })) ?? []);
  return [...groupBy(all, ({ name }) => name)].map(([title, charts]) => {
    const inDegrees = charts.map(({ side, times, values, setPoints, unit }) => {
      const convert = (value: number) => round(value / PER_DEGREE[unit ?? 'C']);
      const degrees = values.map((value) => (value === null ? null : convert(value)));
      return { side, times: times.map(round), values: degrees, thresholds: setPoints.map(convert) };
    });
    // Both configs of a replay see the same readings.
    const drawn = source.kind === 'replay' ? inDegrees.slice(0, 1) : inDegrees;
    return {
      title,
      kind: 'sensor',
      suffix: charts[0]!.unit ? ' °C' : '',
      lines: drawn.map(({ side, times, values }) => ({
        label: drawn.length > 1 ? SIDES[side]! : '',
        side,
        times,
        values,
      })),
      thresholds: runs.map((_, side) => inDegrees.find((chart) => chart.side === side)?.thresholds ?? []),
    };
  });
}

/** A control that never left level 0 has nothing to show. Two configs' levels would hide each other in one chart. */
function controlCharts({ runs }: Simulation): PageChart[] {
  const all = runs.flatMap(({ charts }, side) => charts?.controls.map((chart) => ({ ...chart, side })) ?? []);
  return [...groupBy(all, ({ name }) => name)]
    .filter(([, charts]) => charts.some(({ values }) => values.some(Boolean)))
    .flatMap(([, charts]) => charts)
    .map(({ name, side, times, values }) => ({
      title: name,
      kind: 'control',
      suffix: '',
      lines: [{ label: runs.length > 1 ? `${SIDES[side]}: level` : 'level', side, times: times.map(round), values }],
      thresholds: [],
      autoLevels: autoLevelsIn(runs[side]!, name),
    }));
}
