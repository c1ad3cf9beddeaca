import { type Namer, namerOf } from '../../core/explain/names.js';
import { describeConditions, describeHalt, describeLosses } from '../../core/explain/sentences.js';
import type { Explanation, OutputStory, SensorStory } from '../../core/explain/types.js';
import { groupBy } from '../../core/base/group-by.js';
import { quoted } from '../../core/lint/analysis/names.js';
import { colours } from '../terminal.js';
import { renderCurve } from './chart.js';
import { GOVERNOR_KEY, heading, prose } from './layout.js';
import { renderRanges } from './tables.js';

/** A union's members are left to `--json` when there are more than this. */
const MOST_SOURCES = 4;

export function renderExplanation(explanation: Explanation, width: number): string {
  const { file, sensors, outputs, unreadable, skipped } = explanation;
  const nameOf = namerOf(explanation.groups);
  const isSeveral = new Set(sensors.map(({ sensor }) => sensor)).size > 1;
  const opening = [
    ...(sensors.length + unreadable.length + skipped.length === 0 ? ['It watches no sensor, so it does nothing.'] : []),
    ...(isSeveral
      ? [
          'Each table is for one sensor, with the others in a cool room. Where several are hot, each control takes the highest level that any asks for.',
        ]
      : []),
    ...(sensors.length > 0 && !sensors.some(({ rising }) => rising.some(({ halt }) => halt)) && skipped.length === 0
      ? ['No sensor by itself powers the machine off.']
      : []),
    ...(unreadable.length > 0 ? [`${quoted(unreadable)} can give no reading, and so will never react to heat.`] : []),
    ...(skipped.length > 0
      ? [`The config is too large to follow in full, so this leaves out ${quoted(skipped)}.`]
      : []),
  ];
  return [
    [heading(file), ...opening.map((text) => prose(text, width))].join('\n'),
    ...sensors.map((story) => renderSensor(story, nameOf, width)),
    ...(outputs.length > 0 ? renderOutputs(outputs, nameOf, width) : []),
  ].join('\n\n');
}

export function renderSensor(story: SensorStory, nameOf: Namer, width: number, remark = ''): string {
  const { source, notes, halts, curves, rising, falling } = story;
  const lines = (texts: string[]) => texts.map((text) => prose(text, width)).join('\n');
  const isRegulated = [...rising, ...falling].some(({ outputs }) => [...outputs.values()].some(({ least }) => least));
  const title = heading(`Sensor ${story.sensor}`, [describeConditions(story), remark].filter(Boolean).join(', '));
  const isIdle = rising.every(({ outputs, halt }) => outputs.size === 0 && !halt);
  return [
    `${title}\n${lines([...(source.length > MOST_SOURCES ? source.slice(0, 1) : source), ...notes])}`,
    ...(isIdle ? [lines(['It changes no output, whatever it reads.'])] : renderRanges(story, nameOf, width)),
    ...(isRegulated ? [colours.dim(lines([GOVERNOR_KEY]))] : []),
    ...curves.map((curve) => renderCurve(curve, story, nameOf, width)),
    lines([...halts.map((halt) => describeHalt(story, halt)), ...(isIdle ? [] : describeLosses(story, nameOf))]),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function renderOutputs(outputs: OutputStory[], nameOf: Namer, width: number): string[] {
  const byText = (textOf: (output: OutputStory) => string, lead = '') =>
    [...groupBy(outputs.filter(textOf), textOf)].map(([text, alike]) =>
      prose(`${nameOf(alike.map(({ name }) => name)).join(', ')}: ${alike.length > 1 ? lead : ''}${text}`, width, '- '),
    );
  const timing = byText(({ notes }) => notes.join(' '));
  return [
    [heading('Outputs'), ...outputs.map(({ name, device }) => prose(`${name}: ${device}`, width, '- '))].join('\n'),
    ...(timing.length > 0 ? [[heading('Timing'), ...timing].join('\n')] : []),
    [heading('On exit'), ...byText(({ onExit }) => `${onExit.text}.`, 'each ')].join('\n'),
  ];
}
