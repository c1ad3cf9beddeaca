import { leaf } from '../../init/xml-text.js';
import { type Draft, quoted } from '../draft.js';
import { FULL_DUTY } from '../fans.js';
import type { Level } from './types.js';

/** In °C. Files write 255 or 32767 for a limit that is never reached. */
const NEVER_REACHED = 255;
const LOWEST_TOP_DUTY = 128;
const ONLY_WITH_D = 'thinkfan refuses that without -D.';

/** Refuses limits that make no sense, and points out those that thinkfan would only run unchecked. */
export function checkLimits(draft: Draft, levels: Level[], readingCount: number): void {
  levels.forEach(({ line, lows, highs, perSensor }, index) => {
    if (!lows && index > 0) throw draft.refusal(line, 'Only the first level may lack a lower limit.');
    if (!highs && index < levels.length - 1) throw draft.refusal(line, 'Only the last level may lack an upper limit.');
    const wrong = [lows, highs].find((list) => perSensor && list && list.length !== readingCount);
    if (wrong) {
      const cause = `This level lists ${wrong.length} limits, and there are ${readingCount} sensors. It needs one for each.`;
      throw draft.refusal(line, cause);
    }
    const columns = Array.from({ length: readingCount }, (_, column) => column);
    const any = (test: (low: number, high: number, highBelow: number) => boolean) =>
      columns.some((at) => test(limitAt(lows, at), limitAt(highs, at), limitAt(levels[index - 1]?.highs, at)));
    if (index < levels.length - 1 && !any((_, high) => high < Infinity))
      draft.note(
        line,
        'No reading reaches an upper limit of this level, so the fan never climbs past it, as in thinkfan.',
      );
    if (lows && any((low, high) => low >= high && low < Infinity))
      draft.note(line, `A lower limit is not below its upper limit. ${ONLY_WITH_D}`);
    if (any((low, _, highBelow) => low > highBelow))
      draft.note(
        line,
        `There is a gap between this level and the one before. ${ONLY_WITH_D} In the gap, this one stays.`,
      );
    if (index > 0 && any((low, _, highBelow) => low === highBelow && low < Infinity))
      draft.note(
        levels[0]!.line,
        'Some levels do not overlap, so the fan switches whenever a reading wavers at their limit. hold="5s" on the control calms it.',
      );
    if (
      index > 0 &&
      any((_, high, highBelow) => high <= highBelow && highBelow < Infinity) &&
      index < levels.length - 1
    )
      draft.note(
        line,
        'An upper limit is not above the one before it, so this level is skipped on the way up, as in thinkfan.',
      );
  });
}

/** A single limit holds for every sensor. */
function limitAt(limits: number[] | undefined, column: number): number {
  const limit = limits?.[limits.length === 1 ? 0 : column] ?? Infinity;
  return limit >= NEVER_REACHED ? Infinity : limit;
}

/** The steps of one sensor. thinkfan cuts a reading to whole degrees, which changes nothing for these comparisons. */
export function stepsOf(levels: Level[], column: number, perDegree: number, correction: number): string[] {
  const steps = levels.slice(1).map(({ lows }, below) => {
    const trigger = limitAt(levels[below]!.highs, column);
    return { level: below + 1, trigger, clear: Math.min(trigger, limitAt(lows, column)) };
  });
  const inUnit = (limit: number) => (limit === Infinity ? undefined : (limit - correction) * perDegree);
  return steps
    .slice(0, steps.findLastIndex(({ clear }) => clear < Infinity) + 1)
    .map(({ level, trigger, clear }) => leaf('step', { level, trigger: inUnit(trigger), clear: inUnit(clear) }));
}

/** What one fan is written at each level. A ThinkPad's fan has no `fullDuty`. */
export function valuesOf(draft: Draft, levels: Level[], fan: number, fullDuty: number | undefined): string[] {
  let highest = -1;
  return levels.map(({ line, speeds }, index) => {
    const speed = speeds[speeds.length === 1 ? 0 : fan]!;
    const word = speed.trim().replace(/^level\s+/, '');
    const number = /^(\d+|0x[\da-f]+)$/i.test(word) ? Number(word) : NaN;
    if (number < highest) draft.note(line, `This level is slower than one before it. ${ONLY_WITH_D}`);
    if (number > highest) highest = number;
    if (fullDuty === undefined) {
      // The driver takes 64 and more as its bits for full speed and for auto.
      if (number <= 7 || (number >= 64 && number <= FULL_DUTY)) return `level ${number}`;
      if (/^(auto|disengaged|full-speed)$/.test(word)) return `level ${word}`;
      throw draft.refusal(
        line,
        `${quoted(speed)} is no level of a ThinkPad's fan: 0 to 7, auto, disengaged or full-speed.`,
      );
    }
    if (!(number <= FULL_DUTY)) throw draft.refusal(line, `${quoted(speed)} is no duty from 0 to ${FULL_DUTY}.`);
    if (number > fullDuty) draft.note(line, `This fan is at full speed from a duty of ${fullDuty}, which it gets.`);
    if (index === levels.length - 1 && number < LOWEST_TOP_DUTY)
      draft.note(line, `The highest duty is only ${number}, also when a sensor is lost. ${ONLY_WITH_D}`);
    return String(Math.min(number, fullDuty));
  });
}
