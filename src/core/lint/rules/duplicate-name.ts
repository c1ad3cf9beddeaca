import type { Config, Declared } from '../../config/types.js';
import type { Problem, Rule } from '../rule.js';

export const duplicateName: Rule = {
  code: 'duplicate-name',
  severity: 'error',
  summary: 'Two resources, two controls, or two actors of a governor have one name.',
  *check(config) {
    // One of unknown type is ignored for that reason.
    const resources = config.resources.filter(({ role }) => role !== 'unknown');
    yield* repeats(config, 'a resource', resources, config.resourceByName);
    yield* repeats(config, 'a control', config.controls, config.controlByName);
    for (const { actors } of config.governors) {
      const named = actors.map(({ element, control }) => ({ element, name: control }));
      yield* repeats(config, 'an actor for', named, new Map(named.toReversed().map((actor) => [actor.name, actor])));
    }
  },
};

function* repeats<T extends Declared & { name: string }>(
  { source }: Config,
  kind: string,
  all: T[],
  counting: ReadonlyMap<string, T>,
): Iterable<Problem> {
  const textOf = ({ element }: Declared) => source.text.slice(element.start, element.end);
  for (const item of all) {
    const first = counting.get(item.name)!;
    if (first === item) continue;
    const isCopy = textOf(item) === textOf(first);
    yield {
      at: item.element,
      message: `There is already ${kind} "${item.name}" on line ${first.element.line}, so this one is ignored.`,
      hint: isCopy ? 'Remove this copy.' : 'The two differ: rename one, or remove the one that is wrong.',
      mistake: isCopy ? kind : undefined,
    };
  }
}
