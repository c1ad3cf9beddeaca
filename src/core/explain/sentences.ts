import { formatReading } from '../config/units.js';
import { groupBy } from '../base/group-by.js';
import { listOf } from '../lint/analysis/names.js';
import type { Namer } from './names.js';
import type { HaltPoint, Loss, SensorStory } from './types.js';
import { inSeconds } from './words.js';

export function describeDelay(delay: number): string {
  return delay > 0 ? `after ${inSeconds(delay)}` : 'at once';
}

export function describeHalt({ unit }: SensorStory, { from, delay, cancelledAt }: HaltPoint): string {
  const reading = (value: number) => formatReading(value, unit ?? undefined);
  const escape = cancelledAt === null ? ', even if it cools' : `, unless it falls to ${reading(cancelledAt)} first`;
  return `At ${reading(from)} the machine powers off ${describeDelay(delay)}${delay > 0 ? escape : ''}.`;
}

function openingFor(grace: number): string {
  return grace === 0 ? 'If it is lost' : `If it is lost for ${inSeconds(grace)}`;
}

function describeLoss({ policy, grace, affects, outputs }: Loss, mayHalt: boolean, nameOf: Namer): string {
  const list = (names: string[]) =>
    listOf(
      nameOf(names).map((name) => `"${name}"`),
      Infinity,
    );
  const opening = openingFor(policy === 'hold' ? 0 : grace);
  if (policy === 'hold')
    return `${opening}, its last vote${affects.length > 0 ? ` for ${list(affects)}` : ''} stands until it is back${mayHalt ? ', even one that powers off' : ''}.`;
  if (outputs.size === 0 && (policy === 'protect' || affects.length === 0))
    return `${opening}, no output changes, and it cannot power the machine off.`;
  if (policy === 'release') return `${opening}, it no longer cools: ${list(affects)} will follow only other sensors.`;
  const byText = groupBy(outputs, ([, { text, value }]) =>
    text === value && value.includes(' ') ? `"${text}"` : text,
  );
  const settings = [...byText].map(([text, alike]) => `${list(alike.map(([name]) => name))} to ${text}`);
  return `${opening}, it sets ${listOf(settings, Infinity)} until it is back.`;
}

/** What a sensor's voters do while it fails. */
export function describeLosses({ onLoss, rising }: SensorStory, nameOf: Namer): string[] {
  // Beside a voter that cools, one that only halts adds nothing worth saying.
  const telling = onLoss.filter(({ affects, policy }) => affects.length > 0 || policy === 'hold');
  const outcomes = (telling.length > 0 ? telling : onLoss).map((loss) =>
    describeLoss(
      loss,
      rising.some(({ halt }) => halt),
      nameOf,
    ),
  );
  const cancellations = onLoss
    .filter(({ cancelsHalt }) => cancelsHalt)
    .map(({ grace }) => `${openingFor(grace)} while a power-off counts down, that is called off.`);
  return [...outcomes, ...new Set(cancellations)];
}

export function describeConditions({ conditions }: Pick<SensorStory, 'conditions'>): string {
  const clauses = conditions.map(({ resource, is, holds }) => `"${resource}" is ${holds ? '' : 'not '}${is}`);
  return clauses.length > 0 ? `while ${listOf(clauses, Infinity)}` : '';
}
