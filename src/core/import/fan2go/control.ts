import { block, leaf } from '../../init/xml-text.js';
import type { Draft } from '../draft.js';
import { curve, dutyLevels, governor, mitigation } from '../fans.js';
import { type Term, TOP_VALUE } from './curves.js';
import { fitPoints, type Point, valueAt } from './points.js';

/** Up to this many different duties are listed one by one. */
const FEW_DUTIES = 24;
/** A table of whole duties is itself half a duty off its line. */
const DUTY_TOLERANCE = 1;

/** A term with the name of the resource that it reads. */
export type BoundTerm = Term & { resource: string };

/** Adds a fan's control and its voters. `duties` has the fan's duty for each curve value. */
export function addControl(draft: Draft, fan: string, curveId: string, duties: number[], terms: BoundTerm[]): void {
  const [off, from, to] = [duties[0]!, duties[1]!, duties[TOP_VALUE]!];
  const isEven = duties.every(
    (duty, value) => value === 0 || duty === Math.round(from + ((to - from) * (value - 1)) / (TOP_VALUE - 1)),
  );
  const isListed = !isEven && (new Set(duties).size <= FEW_DUTIES || terms.some(({ shape }) => shape === 'pid'));
  const levelIsDuty = !isEven && !isListed;
  const voted = terms.map((term) =>
    term.shape === 'pid' ? term : { ...term, points: levelsAt(term, levelIsDuty ? duties : undefined) },
  );

  let levels = [leaf('levels', { resource: fan, off, from, to, count: TOP_VALUE })];
  if (levelIsDuty) levels = [dutyLevels(fan, to)];
  if (isListed) {
    // A curve votes the nearest level, so both ends of each run of equal duties are enough.
    const named = new Set(
      voted.flatMap((term) => (term.shape === 'pid' ? [...duties.keys()] : term.points.map(([, level]) => level))),
    );
    const isNeeded = (value: number) =>
      named.has(value) || duties[value - 1] !== duties[value] || duties[value + 1] !== duties[value];
    levels = duties.flatMap((duty, value) => (isNeeded(value) ? mitigation(value, [[fan, duty]]) : []));
  }
  const meaning = levelIsDuty ? 'a duty' : `fan2go's curve value, from 0 to ${TOP_VALUE}`;
  const highest = terms.length > 1 ? ' The highest vote counts.' : '';
  draft.section(`The fan ${fan} follows the curve ${curveId}. A level is ${meaning}.${highest}`, [
    ...block('control', { name: fan }, levels),
    ...voted.flatMap((term) => voterOf(fan, term, levelIsDuty ? off : 0)),
  ]);
}

/** The points of a term, with levels for values. With `duties`, the levels are those. */
function levelsAt({ shape, points }: Term & { points: Point[] }, duties: number[] | undefined): Point[] {
  if (!duties) return points.map(([at, value]) => [at, Math.round(value)]);
  const dutyOf = (value: number) => duties[Math.round(value)]!;
  if (shape === 'staircase') return points.map(([at, value]) => [at, dutyOf(value)]);
  return fitPoints([points], (at) => dutyOf(valueAt(points, at)), DUTY_TOLERANCE);
}

function voterOf(control: string, term: BoundTerm, idleLevel: number): string[] {
  const sensor = term.resource;
  if (term.shape === 'line') return curve(control, sensor, term.points);
  if (term.shape === 'pid') {
    const [kp, ki, kd] = term.gains.map((gain) => Number(gain.toPrecision(6)));
    return governor(control, { sensor, type: 'pid', target: term.target, kp, ki, kd });
  }
  const vote = (level: number) => [leaf('mitigation', { name: control, level: level || 'off' })];
  // fan2go leaves a step once the reading, cut to whole degrees, is `down` below it.
  const band = Math.max(0, term.down - 1) * 1000 + 1;
  const steps = term.points.filter(([at]) => at > 0);
  const idle = term.points.findLast(([at]) => at <= 0)?.[1] ?? idleLevel;
  return block('configuration', { sensor }, [
    ...block('threshold', {}, vote(idle)),
    ...steps.flatMap(([trigger, level]) => block('threshold', { trigger, clear: trigger - band }, vote(level))),
  ]);
}
