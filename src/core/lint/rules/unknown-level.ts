import type { Config, Vote } from '../../config/types.js';
import { levelsOf, votesOf } from '../analysis/controls.js';
import { perName } from '../analysis/memo.js';
import { listOf } from '../analysis/names.js';
import type { Problem, Rule } from '../rule.js';

export const unknownLevel: Rule = {
  code: 'unknown-level',
  severity: 'error',
  summary: 'A vote, a curve or a step names a level that its control does not define.',
  followsFrom: ['schema', 'duplicate-level'],
  *check(config) {
    for (const vote of votesOf(config)) {
      yield* ifUndefined(config, vote, 'this vote counts as level 0 and asks for no cooling');
    }
    for (const governor of config.governors) {
      for (const { element, level } of governor.type === 'stairs' ? governor.steps : []) {
        for (const { control } of governor.actors) {
          yield* ifUndefined(config, { element, control, level }, 'this step votes the next lower level that it has');
        }
      }
      if (governor.type !== 'curve') continue;
      for (const { element, level } of governor.points) {
        for (const { control } of governor.actors) {
          yield* ifUndefined(
            config,
            { element, control, level },
            'the curve votes the nearest level that it does have',
          );
        }
      }
    }
  },
};

function ifUndefined(config: Config, { element, control, level }: Vote, consequence: string): Problem[] {
  if (level === 0 || !config.controlByName.has(control) || levelsOf(config, control).has(level)) return [];
  const message = `The control "${control}" has no level ${level}, so ${consequence}.`;
  const hint = `${definedLevels(config, control)} Use one that it has, or define level ${level}.`;
  const { highest, unread, repeated } = flawsOf(config, control);
  // Every vote beyond the end of a control says that it is too short.
  const mistake = level > highest ? control : `${control} ${level}`;
  // A block that was copied and not renumbered leaves the next level out.
  const causes = [unread, repeated.get(level - 1), repeated.get(level + 1)].flatMap((cause) => cause ?? []);
  return [{ at: element, message, hint, mistake, causes }];
}

const flawsOf = perName((config, name) => {
  const { element, mitigations } = config.controlByName.get(name)!;
  const levels = [...levelsOf(config, name).values()];
  const read = new Set(mitigations.map((mitigation) => mitigation.element));
  return {
    highest: levels.at(-1)?.level ?? 0,
    unread: element.children.find((child) => !read.has(child)),
    repeated: new Map(levels.map(({ level, blocks }) => [level, blocks[1]?.element])),
  };
});

const definedLevels = perName((config, control) => {
  const levels = [...levelsOf(config, control).keys()];
  if (levels.length === 0) return 'It has no levels.';
  const unbroken = levels.length > 2 && levels.at(-1)! - levels[0]! === levels.length - 1;
  return `It defines ${unbroken ? `${levels[0]} to ${levels.at(-1)}` : listOf(levels)}.`;
});
