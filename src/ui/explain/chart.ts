import type { Namer } from '../../core/explain/names.js';
import type { CurveShape, SensorStory } from '../../core/explain/types.js';
import { colours, printable } from '../terminal.js';
import { INDENT, numberOf, prose, symbolOf } from './layout.js';

const BLOCKS = ' ▁▂▃▄▅▆▇█';
const STEPS = BLOCKS.length - 1;
const LINES = 4;
const WIDTH = { least: 16, most: 48 };
/** Of the curve's own span, on each side. */
const MARGIN = 0.125;
const NO_NUMBER = '·';

/** The setting from 0 up against the reading. Where the settings are no numbers, it shows the level. */
export function renderCurve(curve: CurveShape, { unit }: SensorStory, nameOf: Namer, width: number): string {
  const { from, to, steps } = curve;
  const isMeasured = steps.some(({ setting }) => setting?.amount !== undefined);
  const heights = steps.map(({ level, setting }) => (isMeasured ? (setting?.amount ?? NaN) : level));
  const top = heights.reduce((most, height) => (height > most ? height : most), 0);
  const topStep = steps[heights.indexOf(top)];
  const topLabel = isMeasured ? (topStep?.setting?.text ?? '') : `level ${top}`;
  const labelWidth = topLabel.length;
  const columns = Math.max(WIDTH.least, Math.min(WIDTH.most, width - INDENT.length - labelWidth - 2));

  // The first and last points fall on columns of their own, so that the marks under them are exact.
  const first = Math.round(columns * MARGIN);
  const last = columns - 1 - first;
  const stepAt = (column: number) => {
    const reading = from + ((column - first) * Math.max(1, to - from)) / (last - first);
    return steps.findLastIndex(({ lowest }) => lowest <= reading);
  };
  const shown = Array.from({ length: columns }, (_, column) => heights[stepAt(column)] ?? NaN);
  const rows = Array.from({ length: LINES }, (_, line) => {
    const blocks = shown.map((height) => {
      if (Number.isNaN(height)) return line === LINES - 1 ? NO_NUMBER : ' ';
      const filled = Math.ceil((height / (top || 1)) * LINES * STEPS - 1e-9) - (LINES - 1 - line) * STEPS;
      return BLOCKS[Math.max(0, Math.min(STEPS, filled))];
    });
    return `${(line === 0 ? topLabel : '').padStart(labelWidth)} │${colours.cyan(blocks.join('').trimEnd())}`;
  });

  const scale = { unit, isRounded: true };
  const marked = from === to ? [first] : [first, last];
  const axis = Array.from({ length: columns }, (_, column) => (marked.includes(column) ? '┬' : '─')).join('');
  const ends =
    from === to ? numberOf(to, scale) : `${numberOf(from, scale)} `.padEnd(last - first - 1) + numberOf(to, scale);
  const unmeasured = [
    ...new Set(steps.flatMap(({ setting }, at) => (Number.isNaN(heights[at]) ? (setting?.text ?? 'unwritten') : []))),
  ];
  const subject = nameOf(curve.outputs).join(', ') || curve.control;
  return [
    prose(
      `The curve for ${subject}, going up${unmeasured.length > 0 ? ` (${NO_NUMBER} is ${unmeasured.join(' or ')})` : ''}:`,
      width,
    ),
    ...[
      ...rows,
      `${'0'.padStart(labelWidth)} └${axis}`,
      ' '.repeat(labelWidth + 2 + first) + printable(ends) + symbolOf(scale),
    ].map((line) => INDENT + line),
  ].join('\n');
}
