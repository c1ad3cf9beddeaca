import { parseCInteger, parseDuration } from './numbers.js';
import type { XmlElement } from './xml.js';

export type Attributes = ReturnType<typeof attributesOf>;

/** Typed readers of an element's attributes. Each gives `undefined` for one that is absent. */
export function attributesOf({ attributes }: XmlElement) {
  const read =
    <T>(parse: (text: string) => T) =>
    (name: string): T | undefined => {
      const text = attributes[name];
      return text === undefined ? undefined : parse(text);
    };
  return {
    text: read((text) => text),
    /** For keywords, where a stray space must not change the meaning. */
    word: read((text) => text.trim()),
    integer: read((text) => parseCInteger(text).value),
    /** Text that is no number is the schema's to report, and counts as absent. */
    decimal: read((text) => (Number.isNaN(Number(text)) ? undefined : Number(text))),
    flag: read((text) => text.trim() === 'true'),
    seconds: read(parseDuration),
  };
}
