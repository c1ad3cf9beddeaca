import { handsBack, isDevice, outputsBehind } from '../../config/resources.js';
import type { Config, Declared, Value } from '../../config/types.js';

/** Sony's daemon ignores them, and would then read, vote or write otherwise than the config means. */
const DECISIVE_ATTRIBUTES = ['field', 'hold', 'fall', 'when'];

/** Says what in a config Sony's daemon does not understand, if anything. */
export function classicNotes(config: Config): string[] {
  const { resources, controls, configurations, governors } = config;
  const values = controls.flatMap(({ mitigations }) => mitigations).flatMap(({ values }) => values);
  const isAuto = ({ resource, text }: Value) => outputsBehind(config, resource).some((each) => handsBack(each, text));
  const ranges = controls.flatMap(({ mitigations }) => mitigations).filter(({ element }) => element.name === 'levels');
  const at = ({ element }: Declared, text: string) => ({ line: element.line, text });
  const additions = [
    ...resources
      .filter((each) => each.role !== 'unknown' && !each.kind.classic)
      .map((each) => at(each, `type="${each.type}"`)),
    ...resources.filter(isDevice).flatMap((each) => {
      const attribute =
        each.kind.addedAttribute?.(each.selector) ?? (each.maxAge === undefined ? undefined : 'max-age');
      return attribute === undefined ? [] : [at(each, attribute)];
    }),
    ...[...resources, ...controls, ...configurations].flatMap((each) =>
      DECISIVE_ATTRIBUTES.filter((name) => name in each.element.attributes).map((name) => at(each, `${name}=`)),
    ),
    ...values.filter(isAuto).map((each) => at(each, `the value ${each.text}`)),
    ...ranges.map((each) => at(each, '<levels>')),
    ...governors.map((each) => at(each, '<governor>')),
  ];
  if (additions.length === 0) return [];
  const places = new Set(additions.sort((a, b) => a.line - b.line).map(({ line, text }) => `${text} (line ${line})`));
  return [
    `Sony's daemon cannot run the new config yet: it does not know ${[...places].join(', ')}. For it, name each device by its path, write each level as a <mitigation>, and do without the rest.`,
  ];
}
