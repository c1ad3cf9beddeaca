import { watchersOf } from '../../config/resources.js';
import type { Config, Watcher } from '../../config/types.js';
import type { XmlElement } from '../../text/xml.js';

export interface Change {
  /** In the new config. */
  line: number;
  element: string;
  /** The attributes that differ. `from` is `null` for one that is new. */
  attributes: { name: string; from: string | null; to: string }[];
}

/** What differs in the configurations and governors of a config that was tuned from another. */
export function changesBetween(before: Config, after: Config): Change[] {
  const unpaired = new Set(watchersOf(before));
  const takeTwin = ({ type, sensor, element }: Watcher) => {
    const alike = (old: Watcher) =>
      old.type === type && old.sensor === sensor && outline(old.element) === outline(element);
    const twin = [...unpaired].find(alike);
    if (twin) unpaired.delete(twin);
    return twin?.element;
  };
  return watchersOf(after)
    .flatMap((watcher) => compare(takeTwin(watcher), watcher.element))
    .sort((a, b) => a.line - b.line);
}

/** What tuning never changes within an element: its children, and the controls that they name. */
function outline({ name, attributes, children }: XmlElement): string {
  return JSON.stringify([name, attributes.name ?? attributes.control, children.map(outline)]);
}

function compare(old: XmlElement | undefined, element: XmlElement): Change[] {
  const attributes = Object.entries(element.attributes)
    .map(([name, to]) => ({ name, from: old?.attributes[name] ?? null, to: to! }))
    .filter(({ from, to }) => from !== to);
  const own = attributes.length > 0 ? [{ line: element.line, element: element.name, attributes }] : [];
  const rungs = element.children.flatMap((child, index) =>
    ['threshold', 'trip', 'point', 'step'].includes(child.name) ? compare(old?.children[index], child) : [],
  );
  return [...own, ...rungs];
}
