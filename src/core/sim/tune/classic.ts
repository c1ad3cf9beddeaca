import type { Config, Declared, Resource } from '../../config/types.js';

const CLASSIC_TYPES = new Set<Resource['type']>([
  'sysfs',
  'sysfs-ro',
  'tz',
  'cpufreq',
  'msm-adc',
  'echo',
  'halt',
  'intent',
  'alias',
  'deadband',
  'union',
  'unknown',
]);

/** Says what in a config Sony's daemon does not understand, if anything. */
export function classicNotes({ resources, controls, governors }: Config): string[] {
  const ranges = controls.flatMap(({ mitigations }) => mitigations).filter(({ element }) => element.name === 'levels');
  const at = ({ element }: Declared, text: string) => ({ line: element.line, text });
  const additions = [
    ...resources.filter(({ type }) => !CLASSIC_TYPES.has(type)).map((each) => at(each, `type="${each.type}"`)),
    ...resources.filter((each) => each.type === 'tz' && each.path === undefined).map((each) => at(each, 'zone=')),
    ...ranges.map((each) => at(each, '<levels>')),
    ...governors.map((each) => at(each, '<governor>')),
  ];
  if (additions.length === 0) return [];
  const places = new Set(additions.sort((a, b) => a.line - b.line).map(({ line, text }) => `${text} (line ${line})`));
  return [
    `Sony's daemon cannot run the new config yet: it does not know ${[...places].join(', ')}. For it, name each device by its path, and write each level as a <mitigation>.`,
  ];
}
