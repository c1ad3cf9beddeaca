import { attributesOf } from '../text/attributes.js';
import { parseLevel } from '../text/numbers.js';
import { readGovernor, readWatcher } from './read-governor.js';
import { readResource } from './read-resource.js';
import { MAX_SPACED_LEVELS } from './size-limits.js';
import type { Source } from '../text/source.js';
import type { Config, Configuration, Control, Mitigation, Threshold } from './types.js';
import { childrenNamed, type XmlElement } from '../text/xml.js';

/** Builds the typed config. Parts that the schema refuses are left out, so that the rest can still be checked. */
export function readConfig(root: XmlElement, source: Source): Config {
  const resources = childrenNamed(root, 'resources')
    .flatMap((section) => complete(section, 'resource', 'name'))
    .map(readResource);
  const controls = complete(root, 'control', 'name').map(readControl);
  // Sony's daemon drops a resource of unknown type, so a later one of that name counts.
  const knownFirst = resources.toSorted((a, b) => Number(a.role === 'unknown') - Number(b.role === 'unknown'));
  return {
    source,
    root,
    resources,
    controls,
    configurations: complete(root, 'configuration', 'sensor').map(readConfiguration),
    governors: complete(root, 'governor', 'sensor').flatMap((element) => readGovernor(element) ?? []),
    resourceByName: firstByName(knownFirst),
    controlByName: firstByName(controls),
  };
}

function complete(parent: XmlElement, name: string, ...required: string[]): XmlElement[] {
  return childrenNamed(parent, name).filter((child) => required.every((key) => key in child.attributes));
}

function firstByName<T extends { name: string }>(items: T[]): Map<string, T> {
  const byName = new Map<string, T>();
  for (const item of items) if (!byName.has(item.name)) byName.set(item.name, item);
  return byName;
}

function readControl(element: XmlElement): Control {
  const mitigations = element.children.flatMap((child) => {
    if (child.name === 'levels') return readSpacedLevels(child);
    return child.name === 'mitigation' && 'level' in child.attributes ? [readMitigation(child)] : [];
  });
  const { seconds } = attributesOf(element);
  return { element, name: element.attributes.name!, mitigations, hold: seconds('hold'), fall: seconds('fall') };
}

function readMitigation(element: XmlElement): Mitigation {
  return {
    element,
    level: parseLevel(element.attributes.level!),
    power: attributesOf(element).decimal('power'),
    values: complete(element, 'value', 'resource').map((value) => ({
      element: value,
      resource: value.attributes.resource!,
      text: value.text,
    })),
  };
}

function readSpacedLevels(element: XmlElement): Mitigation[] {
  const { text, word, integer } = attributesOf(element);
  const [resource, from, to, count] = [text('resource'), integer('from'), integer('to'), integer('count')];
  if (resource === undefined || from === undefined || to === undefined || count === undefined) return [];
  if (count < 2 || count > MAX_SPACED_LEVELS) return [];
  const spaced = Array.from({ length: count }, (_, step) =>
    String(Math.round(from + ((to - from) * step) / (count - 1))),
  );
  const off = word('off');
  const texts = off === undefined ? spaced : [off, ...spaced];
  return texts.map((value, level) => ({ element, level, values: [{ element, resource, text: value }] }));
}

function readConfiguration(element: XmlElement): Configuration {
  return {
    ...readWatcher(element),
    type: 'thresholds',
    thresholds: childrenNamed(element, 'threshold').map(readThreshold),
  };
}

function readThreshold(element: XmlElement): Threshold {
  const { integer } = attributesOf(element);
  const [trigger, clear] = [integer('trigger'), integer('clear')];
  return {
    element,
    isDefault: trigger === undefined && clear === undefined,
    trigger: trigger ?? 0,
    clear,
    votes: complete(element, 'mitigation', 'name', 'level').map((vote) => ({
      element: vote,
      control: vote.attributes.name!,
      level: parseLevel(vote.attributes.level!),
    })),
  };
}
