import { isHalt, watchersOf } from '../config/resources.js';
import { withCommas } from '../config/size-limits.js';
import type { Config } from '../config/types.js';
import type { XmlElement } from '../text/xml.js';
import { elementsOf } from './analysis/elements.js';
import { expandedSizeOf } from './analysis/graph.js';

/** A config with more elements or written-out parts than this is far larger than any real one. */
const LARGE = { elements: 2000, parts: 10_000 };
/** A name or a path of up to this many characters costs the checks no more than a short one. */
const USUAL_LENGTH = 1024;

export function isLarge(config: Config): boolean {
  return elementsOf(config).length > LARGE.elements || effortOf(config) > LARGE.parts;
}

/** The checks compare some parts with each other, and repeat texts. This says what a config has too much of for that. */
export function tooMuchToCheck(config: Config): string | undefined {
  const { resources, controls } = config;
  const levels = controls.map(({ mitigations }) => mitigations.length);
  const sizes: [what: string, count: number, most: number][] = [
    ['elements and levels', levels.reduce((sum, count) => sum + count, elementsOf(config).length), 50_000],
    ['resources', resources.length, 5000],
    ['halts', resources.filter(isHalt).length, 100],
    ['controls', controls.length, 1000],
    ['levels in one control', levels.reduce((most, count) => Math.max(most, count), 0), 2048],
    ['configurations and governors', watchersOf(config).length, 1000],
    ['parts, weighed by its longest text', effortOf(config), 100_000],
  ];
  const excess = sizes.find(([, count, most]) => count > most);
  return excess && `more than ${withCommas(excess[2])} ${excess[0]}`;
}

/** Any part may repeat the longest name, path or value. */
function effortOf(config: Config): number {
  const longest = elementsOf(config).reduce((most, element) => Math.max(most, longestTextOf(element)), 1);
  return expandedSizeOf(config).size * Math.ceil(longest / USUAL_LENGTH);
}

function longestTextOf({ name, text, attributes }: XmlElement): number {
  let longest = name === 'value' || name === 'resource' ? text.length : 0;
  for (const key in attributes) longest = Math.max(longest, attributes[key]!.length);
  return longest;
}
