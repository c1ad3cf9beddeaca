import { watchersOf } from '../../config/resources.js';
import type { Config, Declared } from '../../config/types.js';
import { kindNamed } from '../../devices/kinds/index.js';
import { type CInteger, parseCInteger } from '../../text/numbers.js';
import type { XmlElement } from '../../text/xml.js';
import { bandsOf } from './bands.js';
import { votesOf } from './controls.js';
import { perConfig } from './memo.js';
import { setPoints } from './scale.js';

/** An attribute that is read as a C integer. */
export interface WrittenInteger extends Declared, CInteger {
  attribute: string;
  text: string;
}

const GOVERNOR_INTEGERS = ['hysteresis', 'sustainable-power', 'k-po', 'k-pu', 'k-i', 'k-d', 'integral-cutoff'];

function integersIn(element: XmlElement, ...attributes: string[]): WrittenInteger[] {
  return attributes.flatMap((attribute) => {
    const text = element.attributes[attribute];
    if (text === undefined || (attribute === 'level' && text.trim() === 'off')) return [];
    return [{ element, attribute, text, ...parseCInteger(text) }];
  });
}

/** The integers of the classic format. They load whatever their text is, as they do in Sony's daemon. */
export const classicIntegers = perConfig((config) => [
  ...config.resources.flatMap(({ element, type }) => integersIn(element, ...(kindNamed(type)?.looseIntegers ?? []))),
  ...config.controls.flatMap(({ mitigations }) => mitigations).flatMap(({ element }) => integersIn(element, 'level')),
  ...votesOf(config).flatMap(({ element }) => integersIn(element, 'level')),
  ...bandsOf(config)
    .filter(({ watcher }) => watcher.type === 'thresholds')
    .flatMap(({ element }) => integersIn(element, 'trigger', 'clear')),
]);

/** The integers of our additions, whose form the schema has checked. */
export function addedIntegers(config: Config): WrittenInteger[] {
  return [
    ...config.controls
      .flatMap(({ element }) => element.children.filter(({ name }) => name === 'levels'))
      .flatMap((element) => integersIn(element, 'from', 'to')),
    ...watchersOf(config).flatMap(({ element }) => integersIn(element, 'is')),
    ...config.governors.flatMap(({ element }) => integersIn(element, ...GOVERNOR_INTEGERS)),
    ...config.governors.flatMap(setPoints).flatMap(({ element, attribute }) => integersIn(element, attribute, 'clear')),
  ];
}

/** False when the number is not the one that was meant, which has a finding of its own and needs no second one. */
export function isPlainlyWritten({ attributes }: XmlElement, attribute: string): boolean {
  const { whole, octal } = parseCInteger(attributes[attribute] ?? '');
  return whole && !octal;
}
