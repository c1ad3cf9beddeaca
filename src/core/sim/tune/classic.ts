import { isDevice } from '../../config/resources.js';
import type { Config, Declared } from '../../config/types.js';

/** Says what in a config Sony's daemon does not understand, if anything. */
export function classicNotes({ resources, controls, governors }: Config): string[] {
  const ranges = controls.flatMap(({ mitigations }) => mitigations).filter(({ element }) => element.name === 'levels');
  const at = ({ element }: Declared, text: string) => ({ line: element.line, text });
  const additions = [
    ...resources
      .filter((each) => each.role !== 'unknown' && !each.kind.classic)
      .map((each) => at(each, `type="${each.type}"`)),
    ...resources.filter(isDevice).flatMap((each) => {
      const attribute = each.kind.addedAttribute?.(each.selector);
      return attribute === undefined ? [] : [at(each, attribute)];
    }),
    ...ranges.map((each) => at(each, '<levels>')),
    ...governors.map((each) => at(each, '<governor>')),
  ];
  if (additions.length === 0) return [];
  const places = new Set(additions.sort((a, b) => a.line - b.line).map(({ line, text }) => `${text} (line ${line})`));
  return [
    `Sony's daemon cannot run the new config yet: it does not know ${[...places].join(', ')}. For it, name each device by its path, and write each level as a <mitigation>.`,
  ];
}
