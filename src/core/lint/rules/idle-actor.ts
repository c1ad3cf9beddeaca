import type { Actor, Config, Governor, Step } from '../../config/types.js';
import { firstHaltingLevel, governableLevels, votesOf } from '../analysis/controls.js';
import { perName } from '../analysis/memo.js';
import type { Rule } from '../rule.js';

interface IdleReason {
  cause: string;
  hint: string;
}

export const idleActor: Rule = {
  code: 'idle-actor',
  severity: 'warning',
  summary: 'A governor can never ask one of its actors for cooling.',
  *check(config) {
    for (const governor of config.governors) {
      const totalWeight = governor.actors.reduce((sum, { weight }) => sum + weight, 0);
      const shared = idleGovernor(governor);
      for (const actor of governor.actors) {
        if (!config.controlByName.has(actor.control)) continue;
        // Weights that are all 0 count as equal.
        const share = totalWeight > 0 ? actor.weight / totalWeight : 1 / governor.actors.length;
        const found =
          noLevels(config, actor) ?? shared ?? tooLight(governor, share, coolingLevels(config, actor.control));
        if (found) {
          yield {
            at: actor.element,
            message: `This governor never asks "${actor.control}" for cooling: ${found.cause}.`,
            hint: found.hint,
          };
        }
        const step = found ? undefined : blockingStep(config, governor, actor);
        if (!step) continue;
        yield {
          at: step.element,
          message: `This step has no trigger, and nothing else raises "${actor.control}" to level ${step.level}. So the steps above it are never climbed, however hot "${governor.sensor}" gets.`,
          hint: 'Give it a trigger, or remove it.',
        };
      }
    }
  },
};

const coolingLevels = perName(
  (config, control) => governableLevels(config, control).filter(({ level }) => level > 0).length,
);

function noLevels(config: Config, { control }: Actor): IdleReason | undefined {
  if (coolingLevels(config, control) > 0) return undefined;
  const halting = firstHaltingLevel(config, control);
  return halting === Infinity
    ? { cause: 'the control has no level above 0', hint: 'Give the control levels that cool.' }
    : {
        cause: `level ${halting} halts, and a governor stays below that`,
        hint: 'Vote the halt from a threshold, and give the governor a control that cools.',
      };
}

function idleGovernor(governor: Governor): IdleReason | undefined {
  if (governor.type === 'pid' && governor.kp === 0 && governor.ki === 0) {
    return { cause: 'with kp and ki at 0, it ignores the target', hint: 'Leave the gains out, to use the defaults.' };
  }
  if (governor.type === 'curve' && governor.points.length > 0 && governor.points.every(({ level }) => level === 0)) {
    return { cause: 'every point of its curve is at level 0', hint: 'Give the hotter points higher levels.' };
  }
  return undefined;
}

/** Stairs are climbed in order, so only another voter gets them past a step without a trigger. */
function blockingStep(config: Config, governor: Governor, { control }: Actor): Step | undefined {
  if (governor.type !== 'stairs') return undefined;
  const hasTrigger = ({ trigger }: Step) => trigger !== undefined;
  const reachedByOthers = highestOtherVote(config, control);
  const top = Math.max(0, ...governor.steps.filter(hasTrigger).map(({ level }) => level));
  return governor.steps
    .toSorted((a, b) => a.level - b.level)
    .find(
      (step) =>
        !hasTrigger(step) &&
        step.level < top &&
        step.level > reachedByOthers &&
        !triggeredLevels(config, control).has(step.level),
    );
}

/** Of the voters that are no stairs. Such a governor may vote any level. */
const highestOtherVote = perName((config, control) => {
  if (governorsOf(config, control).some(({ type }) => type !== 'stairs')) return Infinity;
  return [...votesOf(config)].reduce((most, vote) => (vote.control === control ? Math.max(most, vote.level) : most), 0);
});

const triggeredLevels = perName((config, control) => {
  const steps = governorsOf(config, control).flatMap((governor) => (governor.type === 'stairs' ? governor.steps : []));
  return new Set(steps.flatMap(({ trigger, level }) => (trigger === undefined ? [] : level)));
});

function governorsOf({ governors }: Config, control: string): Governor[] {
  return governors.filter(({ actors }) => actors.some((actor) => actor.control === control));
}

function tooLight({ type }: Governor, share: number, levels: number): IdleReason | undefined {
  if (type === 'pid' && share === 0)
    return { cause: 'its weight is 0', hint: 'Give it a weight above 0, or remove it.' };
  const percent = Math.floor(100 * share);
  if (type !== 'fair-share' || percent * levels >= 100) return undefined;
  return {
    cause: `its share of the weights, ${percent}%, of its ${levels} level${levels > 1 ? 's' : ''} rounds down to level 0`,
    hint: 'Give it a greater weight, more levels, or a governor of its own.',
  };
}
