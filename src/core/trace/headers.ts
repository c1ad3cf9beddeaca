import { unitOf } from './values.js';

export interface Heading {
  name: string;
  unit: string | undefined;
}

/** `CPU [°C]`, `temp (deg C)`, `temp_c`, `T/°C`, `temp°C` and `tempF`. */
const UNIT_PLACES = [
  /^(.*?)\s*[[(]([^[\]()]+)[\])]$/,
  /^(.+?)[\s_]+(?:in[\s_])?((?:milli|deci|m)?[\s_]?deg(?:rees?)?[\s_]\w+)$/i,
  /^(.+?)(?:[\s_]in)?[\s_/.,-]+([^\s_/.,-]+)$/,
  /^(.+?)([°º℃℉].?|%)$/,
  /^(.*[a-z\d])([CFK]|[MkG]Hz|Celsius|Fahrenheit|Ms)$/,
  /^(.*temp)([cf])$/i,
  /^()(celsius|fahrenheit|kelvin|[°º][cf]|deg[cf])$/i,
];
const LONGEST_HEADER = 200;

/** Spreadsheets, and our own recordings, put an apostrophe before text that would be taken for a formula. */
export function withoutFormulaGuard(header: string): string {
  return header.replace(/^'(?='*[=+\-@\t\r])/, '');
}

/** Splits a header into its name and its unit. `siblings` are the other headers of the table. */
export function readHeading(header: string, siblings: ReadonlySet<string>): Heading {
  if (header.length > LONGEST_HEADER || isLettered(header, siblings)) return { name: header, unit: undefined };
  for (const place of UNIT_PLACES) {
    const [, name, written] = place.exec(header) ?? [];
    const unit = written === undefined ? undefined : unitOf(written);
    // In `temp_min` it is not minutes.
    if (unit && (unit !== 'min' || /time|elapsed|^t$/i.test(name!))) return { name: name || header, unit };
  }
  return { name: header, unit: undefined };
}

/** The last letter of `probe_f` is no unit when there is a `probe_e`. */
function isLettered(header: string, siblings: ReadonlySet<string>): boolean {
  const letterBefore = String.fromCharCode(header.charCodeAt(header.length - 1) - 1);
  return /[a-z]$/i.test(header) && siblings.has(header.slice(0, -1) + letterBefore);
}

/** Names are equal whatever their letter case and spacing. */
export function nameKey(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}
