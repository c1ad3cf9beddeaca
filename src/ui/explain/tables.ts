import { joinEqual, type Span } from '../../core/explain/ranges.js';
import type { Namer } from '../../core/explain/names.js';
import { describeDelay } from '../../core/explain/sentences.js';
import { settingKey } from '../../core/explain/settings.js';
import type { Range, SensorStory } from '../../core/explain/types.js';
import { groupBy } from '../../core/base/group-by.js';
import { colours, printable } from '../terminal.js';
import { cellOf, describeSpan, folded, isSmallStep, prose, type Scale, spanOver, table, tableWidth } from './layout.js';

/** Outputs that always have the same setting. The first stands for all. */
interface Column {
  title: string;
  outputs: string[];
}

const UP = 'Going up';
const DOWN = 'Coming down';
const WIDEST_TITLE = 24;
/** Wider than this, a table is hard to follow in a pipe too. */
const WIDEST_TABLE = 140;
const MOST_COLUMNS = 24;

/**
 * A sensor's ranges. Columns go into a table of their own where they would not fit, or where they come down in
 * another order than they went up.
 */
export function renderRanges(story: SensorStory, nameOf: Namer, width: number): string[] {
  const all = [...story.rising, ...story.falling];
  const names = [...new Set(all.flatMap((range) => [...range.outputs.keys()]))];
  const courseOf = (name: string) => all.map((range) => settingKey(range.outputs.get(name)));
  const alike = [...groupBy(names, (name) => JSON.stringify(courseOf(name))).values()];
  const isSteady = ([name]: string[]) => new Set(courseOf(name!)).size === 1;
  const columns = alike.filter((outputs) => !isSteady(outputs)).map((outputs) => columnOf(outputs, nameOf));
  const steady = alike
    .filter(isSteady)
    .map((outputs) => `${nameOf(outputs).join(', ')}: ${cellOf([all[0]!.outputs.get(outputs[0]!)])}`);
  const legend = columns.flatMap(({ title, outputs }) => {
    const whole = nameOf(outputs).join(', ');
    return title === printable(whole) ? [] : [prose(`${title} stands for ${whole}.`, width)];
  });

  const room = Math.min(width, WIDEST_TABLE);
  const withoutHalt = (ranges: Range[]) => ranges.map((range) => ({ ...range, halt: null }));
  const continued = { ...story, rising: withoutHalt(story.rising), falling: withoutHalt(story.falling) };
  const draw = (part: Column[], index: number) => tablesOf(index === 0 ? story : continued, part, room);
  const parts: Column[][] = [[]];
  for (const column of columns) {
    const [last, index] = [parts.at(-1)!, parts.length - 1];
    const wider = draw([...last, column], index);
    const fits = last.length < MOST_COLUMNS && wider.every((rows) => tableWidth(rows) <= room);
    if (last.length === 0 || (fits && wider.length <= draw(last, index).length)) last.push(column);
    else parts.push([column]);
  }
  const haltsWhenCold = story.rising.filter(({ halt }) => halt).length > Math.min(1, story.halts.length);
  const tables = columns.length > 0 || haltsWhenCold ? parts.flatMap(draw).map(table) : [];
  const after = [...legend, ...(steady.length > 0 ? [prose(`At any reading: ${steady.join('; ')}.`, width)] : [])];
  return [...tables, ...(after.length > 0 ? [after.join('\n')] : [])];
}

function columnOf(outputs: string[], nameOf: Namer): Column {
  const names = nameOf(outputs).map(printable);
  const whole = names.join(', ');
  return {
    outputs,
    title: whole.length <= WIDEST_TITLE || names.length === 1 ? whole : `${names[0]} +${names.length - 1}`,
  };
}

/** One state of the outputs, and where it holds on each way. */
interface Row {
  range: Range;
  up?: Span;
  down?: Span;
}

/** One table where the way down meets the same states as the way up, and it fits. Otherwise one for each way. */
function tablesOf(story: SensorStory, columns: Column[], width: number): string[][][] {
  const scale: Scale = { unit: story.unit, isRounded: story.curves.length > 0 };
  const keyOf = ({ outputs, halt }: Range) =>
    JSON.stringify([halt?.delay, columns.map(({ outputs: [name] }) => settingKey(outputs.get(name!)))]);
  const [rising, falling] = [story.rising, story.falling].map((ranges) => openEnded(joinEqual(ranges, keyOf))) as [
    Range[],
    Range[],
  ];

  const render = (rows: Row[], ways: ('up' | 'down')[]): string[][] => {
    const mayJoin = (a: Row, b: Row) =>
      !a.range.halt &&
      !b.range.halt &&
      columns.every(({ outputs: [name] }) => isSmallStep(a.range.outputs.get(name!), b.range.outputs.get(name!)));
    const haltTitle = rows.some(({ range }) => range.halt) ? ['Powers off'] : [];
    const body = folded(rows, mayJoin).map((group) => [
      ...ways.map((way) => {
        const spans = group.flatMap((row) => row[way] ?? []);
        return spans.length > 0 ? describeSpan(spanOver(spans), way === 'up', scale) : '';
      }),
      ...columns.map(({ outputs: [name] }) => cellOf(group.map(({ range }) => range.outputs.get(name!)))),
      ...haltTitle.map(() => (group[0]!.range.halt ? colours.red(describeDelay(group[0]!.range.halt.delay)) : '')),
    ]);
    return [
      [...ways.map((way) => (way === 'up' ? UP : DOWN)), ...columns.map(({ title }) => title), ...haltTitle],
      ...body,
    ];
  };

  const shared = sharedRows(rising, falling, keyOf);
  const together = shared && render(shared, ['up', 'down']);
  if (together && (tableWidth(together) <= width || columns.length > 1)) return [together];
  return [
    render(
      rising.map((range) => ({ range, up: range })),
      ['up'],
    ),
    render(
      falling.map((range) => ({ range, down: range })),
      ['down'],
    ),
  ];
}

/** A sensor's `min` and `max` and its halt are said in words, so the first and last rows are open. */
function openEnded(ranges: Range[]): Range[] {
  const { lowest: min, highest: max } = spanOver(ranges);
  return ranges.map((range) => ({
    ...range,
    lowest: range.lowest === min ? -Infinity : range.lowest,
    highest: range.highest === max ? Infinity : range.highest,
  }));
}

/** Nothing unless each state of the way down is one of the way up, in the same order. */
function sharedRows(rising: Range[], falling: Range[], keyOf: (range: Range) => string): Row[] | undefined {
  const rows: Row[] = rising.map((range) => ({ range, up: range }));
  let next = 0;
  for (const range of falling.toReversed()) {
    while (next < rows.length && keyOf(rows[next]!.range) !== keyOf(range)) next++;
    if (next === rows.length) return undefined;
    rows[next++]!.down = range;
  }
  return rows;
}
