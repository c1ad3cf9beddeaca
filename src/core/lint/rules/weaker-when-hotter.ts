import type { Config, Governor, Threshold } from '../../config/types.js';
import type { LevelEvent } from '../../engine/events.js';
import { isHalting, levelsOf } from '../analysis/controls.js';
import { listOf } from '../analysis/names.js';
import { celsius, describeReading, unitOf } from '../analysis/scale.js';
import { type Turn, turnsOf } from '../analysis/sweep.js';
import type { Problem, Rule } from '../rule.js';

/** In °C. Up to here, a control that lets go is ending a protection against cold. */
const ROOM_TEMPERATURE = 25;
/** What is throttled in this many seconds before a halt no longer matters. */
const LAST_SECONDS = 30;

export const weakerWhenHotter: Rule = {
  code: 'weaker-when-hotter',
  severity: 'warning',
  summary: 'A hotter threshold or point lowers a control, or leaves it out.',
  followsFrom: ['halt-comes-first'],
  *check(config) {
    for (const turn of turnsOf(config)) {
      const haltsSoon = turn.haltDelay !== undefined && turn.haltDelay <= LAST_SECONDS;
      if (!turn.rising || !turn.to || haltsSoon || !isWarm(config, turn.sensor, turn.reading)) continue;
      yield* weakerThreshold(config, turn, turn.to);
    }
    for (const governor of config.governors) yield* fallingCurve(config, governor);
  },
};

function isWarm(config: Config, sensor: string, reading: number): boolean {
  const unit = unitOf(config, sensor);
  return unit !== undefined && celsius(reading, unit) > ROOM_TEMPERATURE;
}

function* weakerThreshold(config: Config, turn: Turn, hotter: Threshold): Iterable<Problem> {
  const votes = new Map(hotter.votes.map((vote) => [vote.control, vote]));
  // One halt that takes over from another loses nothing.
  const drops = turn.drops.filter((drop) => turn.haltDelay === undefined || !wasHalting(config, drop));
  const mistake = `${hotter.element.start}`;
  const causes = drops.every((drop) => wasHalting(config, drop)) ? [hotter.element] : [];

  const omitted = drops.filter(({ control }) => !votes.has(control));
  if (omitted.length > 0) {
    const { control, from } = omitted[0]!;
    const hint = `Only the highest threshold that is set votes, so repeat <mitigation name="${control}" level="${from}"/>${omitted.length > 1 ? ' and the others' : ''} in this one.`;
    yield { at: hotter.element, message: describe(config, turn, omitted), hint, mistake, causes };
  }
  for (const drop of drops) {
    const vote = votes.get(drop.control);
    // A vote for a level that does not exist is an error of its own.
    if (!vote || (vote.level !== 0 && !levelsOf(config, vote.control).has(vote.level))) continue;
    const hint = `Vote level ${drop.from} or higher here, or check this threshold's trigger.`;
    yield { at: vote.element, message: describe(config, turn, [drop]), hint, mistake, causes };
  }
}

function wasHalting(config: Config, { control, from }: LevelEvent): boolean {
  return isHalting(config, control, from!);
}

function describe(config: Config, { sensor, reading, haltDelay }: Turn, drops: LevelEvent[]): string {
  const changes = drops.map(
    ({ control, from, to }, index) => `"${control}" ${index === 0 ? 'drops from level' : 'from'} ${from} to ${to}`,
  );
  const weaker =
    haltDelay === undefined
      ? 'More heat brings less cooling.'
      : `The machine heats freely for the ${haltDelay} s until it halts.`;
  const outcome = drops.some((drop) => wasHalting(config, drop)) ? 'That cancels the halt.' : weaker;
  return `When "${sensor}" rises to ${describeReading(config, sensor, reading)}, ${listOf(changes)}. ${outcome}`;
}

function* fallingCurve(config: Config, governor: Governor): Iterable<Problem> {
  if (governor.type !== 'curve') return;
  const { sensor } = governor;
  const points = governor.points.toSorted((a, b) => a.at - b.at);
  for (const [index, { element, at, level }] of points.entries()) {
    const cooler = points[index - 1];
    if (!cooler || level >= cooler.level || !isWarm(config, sensor, at)) continue;
    yield {
      at: element,
      message: `As "${sensor}" rises from ${cooler.at} to ${describeReading(config, sensor, at)}, the curve drops from level ${cooler.level} to ${level}. More heat brings less cooling.`,
      hint: `Give this point level ${cooler.level} or higher.`,
    };
  }
}
