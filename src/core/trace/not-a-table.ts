import { UserError } from '../base/errors.js';
import { shorten } from './columns.js';
import type { Shape } from './header-row.js';
import type { SampleLine } from './sample.js';

const WHAT_IS_READ = 'A trace has one row for each moment and one column for each sensor, as "thermonitor" records it.';

/** How files start that hold no lines of text, or none in columns. */
const SIGNATURES: [RegExp, string, string][] = [
  [/^(PK\x03\x04|\xd0\xcf\x11\xe0)/, 'a spreadsheet or a zip archive', 'Save it as CSV, or unpack it.'], // eslint-disable-line no-control-regex
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, 'compressed, and not with gzip', 'Unpack it, or pipe it in and name "-".'],
  [/^%PDF-/, 'a PDF document', WHAT_IS_READ],
  [/^\s*<[?!a-z][^]*>\s*</i, 'XML or HTML', 'The trace is the argument, and the config goes after --config.'],
  [/^\s*(\[\s*[[{]|\{\s*[\r\n])/, 'a JSON document without objects', 'Write each row as an object, with its names.'],
];
const BYTES_CHECKED = 4096;
const BINARY_SHARE = 0.05;
/** More cells than this that mix words with changing numbers make a line a message, not a row. */
const MOST_MIXED_CELLS = 2;

export function notATable(file: string, reason: string, hint = WHAT_IS_READ): UserError {
  return new UserError(`${file} is not a table: ${reason}.`, { hint });
}

export function refuseOtherFormats(file: string, head: Buffer): void {
  const start = head.toString('latin1', 0, BYTES_CHECKED);
  const known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) throw notATable(file, `it is ${known[1]}`, known[2]);
  // eslint-disable-next-line no-control-regex
  const controls = start.replace(/\0{16,}/g, '\0').match(/[\0-\x08\x0e-\x1a]/g)?.length ?? 0;
  if (controls > 1 + start.length * BINARY_SHARE || /^\0+\n?$/.test(start)) throw notATable(file, 'it is binary data');
}

/** Words between spaces always split into cells, so without a header they must also look like columns. */
export function refuseProse(file: string, rows: SampleLine[], { kinds, stampCells }: Shape): void {
  const example = `line ${rows[0]!.line} is "${shorten(rows[0]!.text)}"`;
  if (rows.every(({ cells }) => cells[0] === '-')) {
    throw notATable(file, `it lists single values one below the other, as YAML does (${example})`);
  }
  const changing = kinds.flatMap((kind, index) => {
    const texts = new Set(rows.map(({ cells }) => cells[index] ?? ''));
    return kind === 'text' && !stampCells.includes(index) && texts.size > 1 ? [[...texts]] : [];
  });
  if (changing.some((texts) => texts.filter((text) => /[:=]$/.test(text)).length > 1)) {
    throw notATable(file, `each line names a different reading (${example})`);
  }
  const mixed = kinds.filter((kind, index) => kind === 'text' && /\d/.test(rows[0]!.cells[index] ?? '')).length;
  if (mixed > MOST_MIXED_CELLS && (changing.length > MOST_MIXED_CELLS || rows.length === 1)) {
    throw notATable(file, `it has no header, and its lines mix names with values (${example})`);
  }
}
