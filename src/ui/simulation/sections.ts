import { shownUnits } from '../../core/config/shown-units.js';
import { formatReading } from '../../core/config/units.js';
import type { EngineEvent } from '../../core/engine/events.js';
import { groupBy } from '../../core/base/group-by.js';
import type { Run, Summary } from '../../core/sim/observe/recorder.js';
import type { Simulation } from '../../core/sim/observe/session.js';
import type { ClosedLoopResult } from '../../core/sim/plant/closed-loop.js';
import { NO_DAEMON } from '../../core/sim/plant/no-daemon.js';
import { describeEvent } from '../events.js';
import { type Column, right } from '../table.js';
import { autoLevelsIn, formatDegrees, formatShare } from './format.js';
import { formatMoment, formatSpan } from './time.js';

/** A table for the terminal and for the report alike. Its cells hold users' text. */
export interface Section {
  columns: Column[];
  rows: string[][];
}

/** When two configs are compared, their columns are marked with these. */
export const SIDES = ['A', 'B'];
/** A control with more levels than this gets them in ranges. */
const MOST_LEVEL_ROWS = 12;
const MOST_NAMES = 3;

const own = <T>(record: Record<string, T>, key: string) => (Object.hasOwn(record, key) ? record[key] : undefined);
const keysOf = (records: object[]) => [...new Set(records.flatMap((record) => Object.keys(record)))];
const numericKeysOf = (records: object[]) =>
  keysOf(records)
    .map(Number)
    .sort((a, b) => a - b);

/** The same columns for each run. */
function perRun(runs: readonly unknown[], titles: string[]): Column[] {
  if (runs.length === 1) return titles.map(right);
  return SIDES.flatMap((side) => titles.map((title) => right(`${side}: ${title.toLowerCase()}`)));
}

function timeCells(seconds: number | undefined, { duration }: Summary): string[] {
  return seconds === undefined ? ['-', '-'] : [formatSpan(seconds), formatShare(seconds, duration)];
}

export function summarySections({ runs, source }: Simulation): Section[] {
  const summaries = runs.filter(({ config }) => config !== NO_DAEMON).map(({ summary }) => summary);
  return [
    ...(source.kind === 'plant' ? [plantSection(source.results)] : []),
    controlSection(summaries),
    autoSection(summaries),
    sensorSection(summaries),
    thresholdSection(summaries),
  ].filter(({ rows }) => rows.length > 0);
}

function controlSection(summaries: Summary[]): Section {
  const rows = keysOf(summaries.map(({ controls }) => controls)).flatMap((name) => {
    const controls = summaries.map((summary) => own(summary.controls, name));
    const levels = numericKeysOf(controls.map((control) => control?.timeInLevel ?? {}));
    const autoMark = (level: number) => {
      const sides = SIDES.filter((_, side) => controls[side]?.autoLevels?.includes(level));
      if (sides.length === 0) return '';
      return sides.length === controls.filter(Boolean).length ? ' (auto)' : ` (auto in ${sides[0]})`;
    };
    return levelRanges(levels, (level) => autoMark(level) !== '').map((range, row) => [
      row === 0 ? name : '',
      range.length > 1 ? `${range[0]}-${range.at(-1)}` : `${range[0]}${autoMark(range[0]!)}`,
      ...controls.flatMap((control, side) => [
        ...timeCells(
          control && range.reduce((sum, level) => sum + (control.timeInLevel[level] ?? 0), 0),
          summaries[side]!,
        ),
        row === 0 ? String(control?.transitions ?? '-') : '',
      ]),
    ]);
  });
  const titles = ['Time', 'Share', 'Transitions'];
  const sideBySide = SIDES.flatMap((side) => [`${side}: time`, 'share', 'transitions']);
  return {
    columns: [{ title: 'Control' }, ...['Level', ...(summaries.length > 1 ? sideBySide : titles)].map(right)],
    rows,
  };
}

function levelRanges(levels: number[], standsAlone: (level: number) => boolean): number[][] {
  const size = Math.ceil(levels.length / MOST_LEVEL_ROWS);
  const ranges: number[][] = [];
  for (const level of levels) {
    const last = ranges.at(-1);
    if (last && last.length < size && !standsAlone(level) && !standsAlone(last[0]!)) last.push(level);
    else ranges.push([level]);
  }
  return ranges;
}

/** Outputs that were handed back for equally long share a row, as the policies of a processor do. */
function autoSection(summaries: Summary[]): Section {
  const timesOf = (name: string) => summaries.map(({ auto = {} }) => own(auto, name)?.seconds);
  const groups = groupBy(keysOf(summaries.map(({ auto = {} }) => auto)), (name) => timesOf(name).join());
  const rows = [...groups.values()].map((names) => [
    names.length > MOST_NAMES ? `${names[0]} and ${names.length - 1} more` : names.join(', '),
    ...timesOf(names[0]!).flatMap((seconds, side) => timeCells(seconds, summaries[side]!)),
  ]);
  return { columns: [{ title: 'Output on auto' }, ...perRun(summaries, ['Time', 'Share'])], rows };
}

function sensorSection(summaries: Summary[]): Section {
  const hasFailures = summaries.some(({ sensors }) =>
    Object.values(sensors).some(({ failedReads }) => failedReads > 0),
  );
  const rows = keysOf(summaries.map(({ sensors }) => sensors)).map((name) => [
    name,
    ...summaries.flatMap(({ sensors }) => {
      const sensor = own(sensors, name);
      const range = [sensor?.min, sensor?.mean, sensor?.max].map((value) => formatDegrees(value ?? null, sensor?.unit));
      return hasFailures ? [...range, String(sensor?.failedReads ?? '-')] : range;
    }),
  ]);
  const titles = ['Min', 'Mean', 'Max', ...(hasFailures ? ['Failed'] : [])];
  return { columns: [{ title: 'Sensor' }, ...perRun(summaries, titles)], rows };
}

function thresholdSection(summaries: Summary[]): Section {
  const rows = keysOf(summaries.map(({ sensors }) => sensors)).flatMap((name) => {
    const sensors = summaries.map((summary) => own(summary.sensors, name));
    const labelled = sensors.map((sensor) =>
      Object.entries(sensor?.timeAbove ?? {}).map(([point, seconds]) => ({
        label: formatReading(Number(point), sensor?.unit ?? undefined),
        seconds,
      })),
    );
    const labels = [...new Set(labelled.flat().map(({ label }) => label))].sort(
      (a, b) => parseFloat(a) - parseFloat(b),
    );
    return labels.map((label, row) => [
      row === 0 ? name : '',
      label,
      ...labelled.flatMap((points, side) =>
        timeCells(points.find((point) => point.label === label)?.seconds, summaries[side]!),
      ),
    ]);
  });
  return { columns: [{ title: 'Sensor' }, right('At or above'), ...perRun(summaries, ['Time', 'Share'])], rows };
}

type Measure = [title: string, cell: (result: ClosedLoopResult) => string | false];

function plantSection(results: ClosedLoopResult[]): Section {
  const { sensor, limit, peaks, fans } = results[0]!;
  const otherSensors = Object.keys(peaks).filter((name) => name !== sensor);
  const severalFans = Object.keys(fans).length > 1 ? Object.keys(fans) : [];
  const measures: Measure[] = [
    [`Peak of ${sensor}`, ({ peak }) => formatDegrees(peak, 'C')],
    ...otherSensors.map((name): Measure => [`Peak of ${name}`, ({ peaks }) => formatDegrees(peaks[name]!, 'C')]),
    [`Time over ${limit} °C`, ({ timeOverLimit }) => limit !== null && formatSpan(timeOverLimit)],
    ['Work delivered', ({ work }) => `${work.toFixed(1)}%`],
    ['Mean useful frequency', ({ meanMhz }) => meanMhz !== null && `${Math.round(meanMhz)} MHz`],
    ['Mean fan speed', ({ meanFan }) => meanFan !== null && `${Math.round(meanFan)}%`],
    ...severalFans.map((name): Measure => [
      `${name}: mean, highest`,
      ({ fans }) => `${Math.round(fans[name]!.mean)}%, ${Math.round(fans[name]!.max)}%`,
    ]),
    ['Level changes', ({ levelChanges }) => String(levelChanges)],
  ];
  return {
    columns: [{ title: 'Closed loop' }, ...(results.length > 1 ? SIDES : ['Result']).map(right)],
    rows: measures
      .filter(([, measure]) => results.some(measure))
      .map(([title, measure]) => [title, ...results.map((result) => measure(result) || '-')]),
  };
}

/** The first `most` events. */
export function timelineSection(run: Run, most: number): Section {
  const units = shownUnits(run.config);
  const isToAuto = (event: EngineEvent) =>
    event.event === 'level' && autoLevelsIn(run, event.control).includes(event.to);
  const describe = (event: EngineEvent) =>
    describeEvent(event, units) + (isToAuto(event) ? '; that level is auto' : '');
  return {
    columns: [right('Time'), { title: 'Event' }],
    rows: run.timeline.slice(0, most).map((event) => [formatMoment(event.t), describe(event)]),
  };
}

/** What `timelineSection` leaves out, if anything. */
export function describeRest({ timeline, eventCount }: Run, most: number): string | undefined {
  const rest = eventCount - Math.min(most, timeline.length);
  return rest > 0 ? `and ${rest} more, which --format jsonl lists` : undefined;
}
