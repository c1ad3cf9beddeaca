import type { Finding } from './finding.js';
import { readConfig } from './read-config.js';
import { checkSchema } from './schema.js';
import { findingOf, tooManyElements, writtenExcess } from './size-limits.js';
import type { Source } from '../text/source.js';
import type { Config } from './types.js';
import { TooManyElements, XmlSyntaxError } from '../text/xml-checks.js';
import { parseXml } from '../text/xml.js';

export interface Parsed {
  /** Absent when the XML is malformed or beyond a limit. With `schema` findings it holds the parts that could be read. */
  config?: Config;
  /** `xml-syntax`, `too-complex` and `schema` findings. Any of them keeps the config from loading. */
  findings: Finding[];
}

export function parseConfig(source: Source): Parsed {
  try {
    const root = parseXml(source.text);
    const excess = writtenExcess(root);
    if (excess) return { findings: [findingOf(excess)] };
    return { config: readConfig(root, source), findings: checkSchema(root) };
  } catch (error) {
    if (error instanceof TooManyElements) return { findings: [findingOf(tooManyElements(error.place))] };
    if (!(error instanceof XmlSyntaxError)) throw error;
    const message = `${error.message}, so the config does not load.`;
    return { findings: [{ code: 'xml-syntax', severity: 'error', ...error.place, message, hint: error.hint }] };
  }
}
