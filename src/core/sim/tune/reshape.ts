import type { Config, Watcher } from '../../config/types.js';
import { groupBy } from '../../base/group-by.js';
import { escapeXml } from '../../text/xml.js';
import { type Aim, inSensorUnit } from './aim.js';
import { ladderOf, placeRungs } from './ladder-design.js';
import { type Edit, editsFor, indentOf } from './source-edit.js';
import { controlsOf } from '../plant/bind-inputs.js';
import { isLadder, levelHalts, type Subject } from './subjects.js';

export const SHAPES = ['pid', 'thresholds'] as const;
export type Shape = (typeof SHAPES)[number];

const MOST_RUNGS = 12;
/** In °C: where the thresholds that a new governor takes over from are put, and where new ones start out. */
const BACKSTOP = { aboveLimit: 4, gap: 2, hysteresis: 3 };

/** The edits that give a config the wanted kind of controller, before that is tuned. */
export function reshape(config: Config, subjects: Subject[], shape: Shape, aim: Aim): Edit[] {
  if (shape === 'pid') return toPid(config, subjects, aim);
  return subjects
    .filter((subject) => !isLadder(subject))
    .map((subject) => replace(config, subject.watcher, configurationFor(config, subject, aim)));
}

/** Fans keep their own controllers, unless there is nothing else. Thresholds stay, above the limit. */
function toPid(config: Config, subjects: Subject[], aim: Aim): Edit[] {
  const throttling = subjects.filter(({ throttles }) => throttles.length > 0);
  const chosen = throttling.length > 0 ? throttling : subjects;
  const governors = chosen.filter((subject) => !isLadder(subject));
  const replaced = governors
    .filter(({ watcher }) => watcher.type !== 'pid')
    .map((subject) => replace(config, subject.watcher, pidFor(subject, controlsOf(subject.watcher), aim)));

  const ladders = chosen.filter(isLadder);
  const lacksGovernor = (ladder: Subject, control: string) =>
    !governors.some(({ watcher, controls }) => controls.includes(control) && votesWhenever(watcher, ladder.watcher));
  const backstops = ladders.flatMap((subject) => {
    const ladder = ladderOf(config, subject);
    const celsius = ladder.rungs.map((_, index) => aim.limit + BACKSTOP.aboveLimit + BACKSTOP.gap * index);
    const first = Number(ladder.rungs[0]?.element.attributes.trigger) / subject.perDegree;
    return first >= celsius[0]! ? [] : placeRungs(ladder, celsius, BACKSTOP.hysteresis);
  });
  // The thresholds are lifted, so a governor must take over in every state in which they vote.
  const added = [...groupBy(ladders, ({ watcher }) => watcher.when?.resource).values()].flatMap((alike) => {
    const ungoverned = new Set(
      alike.flatMap((ladder) => ladder.controls.filter((name) => lacksGovernor(ladder, name))),
    );
    return ungoverned.size > 0 ? append(config, alike[0]!.watcher, pidFor(alike[0]!, [...ungoverned], aim)) : [];
  });
  return [...replaced, ...added, ...backstops.flatMap((setting) => editsFor(config.source, setting))];
}

/** Both vote in the state that is tuned for, so one resource means one value. */
function votesWhenever({ when }: Watcher, other: Watcher): boolean {
  return !when || when.resource === other.when?.resource;
}

function pidFor({ watcher, perDegree }: Subject, controls: string[], { limit }: Aim): string[] {
  return [
    `<governor ${watching(watcher)} type="pid" target="${inSensorUnit(limit, perDegree)}">`,
    ...controls.map((control) => `\t<actor control="${escapeXml(control)}"/>`),
    '</governor>',
  ];
}

function configurationFor(config: Config, { watcher, perDegree }: Subject, { limit }: Aim): string[] {
  const ladders = controlsOf(watcher).map((control) => ({ control, levels: usableLevels(config, control) }));
  const rungs = Math.min(MOST_RUNGS, Math.max(...ladders.map(({ levels }) => levels.length - 1)));
  const votesAt = (rung: number) =>
    ladders.map(({ control, levels }) => {
      const level = levels[Math.round((rung * (levels.length - 1)) / Math.max(1, rungs))];
      return `<mitigation name="${escapeXml(control)}" level="${level || 'off'}"/>`;
    });
  const thresholds = Array.from({ length: rungs }, (_, index) => {
    const trigger = limit + BACKSTOP.gap * index;
    const [set, reset] = [trigger, trigger - BACKSTOP.hysteresis].map((celsius) => inSensorUnit(celsius, perDegree));
    return `\t<threshold trigger="${set}" clear="${reset}">${votesAt(index + 1).join('')}</threshold>`;
  });
  const atRest = `\t<threshold>${votesAt(0).join('')}</threshold>`;
  return [`<configuration ${watching(watcher)}>`, atRest, ...thresholds, '</configuration>'];
}

/** From 0 up to the last level before any that halts. */
function usableLevels(config: Config, control: string): number[] {
  const defined = config.controlByName.get(control)?.mitigations.map(({ level }) => level) ?? [];
  const levels = [...new Set([0, ...defined])].filter((level) => level >= 0).sort((a, b) => a - b);
  const firstHalt = Math.min(...levels.filter((level) => levelHalts(config, control, level)));
  return levels.filter((level) => level < firstHalt);
}

/** The attributes that configurations and governors share. */
function watching({ element }: Watcher): string {
  return ['sensor', 'when', 'is', 'on-loss', 'grace']
    .filter((name) => element.attributes[name] !== undefined)
    .map((name) => `${name}="${escapeXml(element.attributes[name]!)}"`)
    .join(' ');
}

/** A leading tab in `lines` stands for one step of the file's own indentation. */
function indented(config: Config, { element }: Watcher, lines: string[]): string {
  const indent = indentOf(config.source, element);
  return lines.map((line) => line.replace(/^\t/, indent || '  ')).join(`\n${indent}`);
}

/** The comments inside the old element go before the new one. */
function replace(config: Config, watcher: Watcher, lines: string[]): Edit {
  const { start, end } = watcher.element;
  const comments = config.source.text.slice(start, end).match(/<!--.*?-->/gs) ?? [];
  return { start, end, text: indented(config, watcher, [...comments, ...lines]) };
}

function append(config: Config, watcher: Watcher, lines: string[]): Edit {
  const { end } = watcher.element;
  return { start: end, end, text: `\n${indented(config, watcher, ['', ...lines])}` };
}
