import type { Comparison, Difference, Pair, SensorChange } from '../../core/explain/compare.js';
import { type Namer, namerOf } from '../../core/explain/names.js';
import { describeConditions } from '../../core/explain/sentences.js';
import { settingKey } from '../../core/explain/settings.js';
import { groupBy } from '../../core/base/group-by.js';
import { quoted } from '../../core/lint/analysis/names.js';
import { colours, printable } from '../terminal.js';
import {
  cellOf,
  describeSpan,
  folded,
  GOVERNOR_KEY,
  heading,
  isSmallStep,
  prose,
  type Scale,
  spanOver,
  table,
  tableWidth,
} from './layout.js';
import { renderSensor } from './text.js';

const SIDES = ['A', 'B'] as const;

export function renderComparison(comparison: Comparison, width: number): string {
  const { files, same, sensors, onlyIn, outputs, renamed, skipped } = comparison;
  const nameOf = namerOf(comparison.groups);
  const remarks = [
    ...renamed.map(([a, b]) => `"${a}" is called "${b}" in B.`),
    ...(skipped.length > 0
      ? [`A config is too large to follow in full, so ${quoted(skipped)} could not be compared.`]
      : []),
    ...(same ? ['No difference: they do the same at every reading of each sensor, on a lost sensor and on exit.'] : []),
  ];
  const alikeOutputs = groupBy(outputs, ({ sentences }) => JSON.stringify(sentences));
  return [
    [
      ...files.map((file, side) => heading(`${SIDES[side]}: ${file}`)),
      ...remarks.map((text) => prose(text, width)),
    ].join('\n'),
    ...sensors.map((change) => renderChange(change, nameOf, width)),
    ...onlyIn.flatMap((stories, side) =>
      stories.map((story) => renderSensor(story, nameOf, width, `only in ${SIDES[side]}`)),
    ),
    ...[...alikeOutputs.values()].map((alike) => {
      const title = heading(`Output ${nameOf(alike.map(({ name }) => name)).join(', ')}`);
      return `${title}\n${renderSentences(alike[0]!.sentences, width)}`;
    }),
  ].join('\n\n');
}

function renderSentences(sentences: Pair<string[]>, width: number): string {
  return sentences.flatMap((texts, side) => texts.map((text) => prose(text, width, `${SIDES[side]}: `))).join('\n');
}

function renderChange(change: SensorChange, nameOf: Namer, width: number): string {
  const { sensor, unit, rising, falling, sentences } = change;
  // Nothing is rounded, or a small change would show as no range at all.
  const scale: Scale = { unit, isRounded: false };
  const isRegulated = [...rising, ...falling].some(({ settings }) => settings.some((setting) => setting?.least));
  const blocks = [
    renderDifferences(rising, true, scale, nameOf, width),
    renderDifferences(falling, false, scale, nameOf, width),
    isRegulated ? colours.dim(prose(GOVERNOR_KEY, width)) : '',
    renderSentences(sentences, width),
  ];
  return `${heading(`Sensor ${sensor}`, describeConditions(change))}\n${blocks.filter(Boolean).join('\n\n')}`;
}

function renderDifferences(
  differences: Difference[],
  isRising: boolean,
  scale: Scale,
  nameOf: Namer,
  width: number,
): string {
  if (differences.length === 0) return '';
  const courseOf = (ofOne: Difference[]) =>
    JSON.stringify(ofOne.map(({ lowest, highest, settings }) => [lowest, highest, settings.map(settingKey)]));
  const mayJoin = (a: Difference, b: Difference) =>
    a.settings.every((setting, side) => isSmallStep(setting, b.settings[side]));
  const byOutput = groupBy(differences, ({ output }) => output).values();
  const sections = [...groupBy(byOutput, courseOf).values()].map((alike) => {
    const names = alike.flatMap(([first]) => first!.output ?? []);
    const rows = folded(alike[0]!, mayJoin).map((group) => [
      describeSpan(spanOver(group), isRising, scale),
      ...cellsOf(group),
    ]);
    return { title: names.length > 0 ? printable(nameOf(names).join(', ')) : 'Powers off', rows };
  });

  const way = isRising ? 'Going up' : 'Coming down';
  const whole = [
    [way, 'Output', ...SIDES],
    ...sections.flatMap(({ title, rows }) => rows.map(([span, ...cells]) => [span!, title, ...cells])),
  ];
  if (tableWidth(whole) <= width) return table(whole);
  return sections
    .map(({ title, rows }) => `${prose(`${title}:`, width)}\n${table([[way, ...SIDES], ...rows])}`)
    .join('\n\n');
}

/** Two values that round to the same words are shown as they are written too. */
function cellsOf(group: Difference[]): string[] {
  const { output, settings } = group[0]!;
  const cells = [0, 1].map((side) => cellOf(group.map((difference) => difference.settings[side])));
  if (output === null) return cells.map((cell, side) => (settings[side] ? colours.red(cell) : 'no'));
  if (cells[0] !== cells[1]) return cells;
  const asWritten = (side: number) =>
    [settings[side]?.least?.value ?? [], settings[side]?.value ?? []].flat().join(' to ');
  return cells.map((cell, side) => `${cell} (${printable(asWritten(side))})`);
}
