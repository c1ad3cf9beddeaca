import { type Field, field, type Reading, type Traits } from '../moments.js';
import { byLines, type LogFormat, words } from './format.js';
import { splitStamp } from './loop-stamps.js';
import { Rounds } from './rounds.js';

const TEMPERATURE = /^(CoreTmp|PkgTmp|CTMP|PTMP)$/;
const OWN_NAME = /^(CoreTmp|PkgTmp|CTMP|PTMP|Bzy_MHz|Avg_MHz|PkgWatt|Busy%|%Busy)$/;
const PLACE = /^(Package|Pkg|pk|Node|Die|Core|cor|CPU)$/;
const TRAITS: [RegExp, Traits][] = [
  [/^Time_Of_Day_Seconds$/, { unit: 's', quantity: 'time' }],
  [TEMPERATURE, { unit: 'C', quantity: 'temperature', part: 'cpu' }],
  [/^(Busy%|%Busy|%c0)$/, { unit: '%', quantity: 'load', part: 'cpu' }],
  // Avg_MHz is this times the load, and TSC_MHz never changes.
  [/^Bzy_MHz$/, { unit: 'MHz', quantity: 'frequency', part: 'cpu' }],
  [/^GHz$/, { unit: 'GHz', quantity: 'frequency', part: 'cpu' }],
  [/^GFXMHz$/, { unit: 'MHz', quantity: 'frequency', part: 'gpu' }],
  [/^Pkg(Watt|_W)$/, { unit: 'W', quantity: 'power', part: 'cpu' }],
  [/^GFX(Watt|_W)$/, { unit: 'W', quantity: 'power', part: 'gpu' }],
  [/^RAM(Watt|_W)$/, { unit: 'W', quantity: 'power', part: 'memory' }],
  [/^SysWatt$/, { unit: 'W', quantity: 'power', part: 'board' }],
  [/(Watt|_W)$/, { unit: 'W', quantity: 'power', part: 'other' }],
  [/MHz$/, { unit: 'MHz', quantity: 'other' }],
  [/%/, { unit: '%', quantity: 'other' }],
];

const isRow = (cells: string[]) => cells.every((cell) => /^(-|-?[\d.,]+|0x[\da-f]+|\*+|nan)$/i.test(cell));
const isHeader = (cells: string[]) =>
  cells.some((cell) => OWN_NAME.test(cell)) && cells.every((cell) => /^[A-Za-z%][\w%.-]*$/.test(cell));

/** A script's own table may borrow turbostat's names, and add a time of its own. */
const isBorrowed = (names: string[]) => names.some((name) => /^(t|ts|time|timestamp|date|elapsed|secs?)$/i.test(name));

function fieldOf(name: string): Field {
  return field(name, TRAITS.find(([pattern]) => pattern.test(name))?.[1] ?? { quantity: 'other' });
}

/**
 * `--show` may leave out the columns that tell the summary from the CPUs below it. Then the rows of CPUs show by
 * being shorter, or by the first row of each block holding the highest temperature of the rest.
 */
function listsCpus(lines: string[][]): boolean {
  const blocks: string[][][] = [];
  for (const cells of lines) {
    if (isHeader(cells)) blocks.push([]);
    else if (isRow(cells)) blocks.at(-1)?.push(cells);
  }
  const names = lines.find(isHeader)!;
  const rows = blocks.flat();
  if (rows.filter((cells) => cells.length < names.length).length > Math.max(1, rows.length / 4)) return true;
  const place = names.findIndex((name) => TEMPERATURE.test(name));
  const isSummed = ([first, ...rest]: string[][]) =>
    rest.length > 0 &&
    (place < 0 || Number(first![place]) === Math.max(...rest.map((cells) => Number(cells[place] ?? 0))));
  return blocks.length > 1 && blocks.slice(0, -1).every(isSummed);
}

/** Under `--cpu N` there may be no summary, and that CPU's row is all there is. */
function showsOneCpu(lines: string[][]): boolean {
  const names = lines.find(isHeader)!;
  const rows = lines.filter((cells) => isRow(cells) && cells.length > 1);
  const places = rows.map((cells) => cells.filter((_, index) => PLACE.test(names[index] ?? '')).join());
  return new Set(places).size === 1 && rows.every(({ length }) => length === names.length);
}

/** The temperatures in the row of one CPU. Those of a core or a package are only in the row of its first CPU. */
function temperaturesOf(fields: Field[], cells: string[]): Reading[] {
  const cellOf = (pattern: RegExp) => cells[fields.findIndex(({ name }) => pattern.test(name))];
  const [socket, core, cpu] = [/^(Package|Pkg|pk)$/, /^(Core|cor)$/, /^CPU$/].map(cellOf);
  const ofSocket = socket && `package${socket}`;
  const ofCore = cpu ? `cpu${cpu}` : core && `${ofSocket ? `${ofSocket}.` : ''}core${core}`;
  return fields.flatMap(({ name, unit, quantity, part }, index): Reading[] => {
    const device = name.startsWith('P') ? ofSocket : ofCore;
    if (quantity !== 'temperature' || !device || index >= cells.length) return [];
    return [[field(name, { unit, quantity, part, device }), cells[index]]];
  });
}

/** Linux's monitor for x86 processors: a header, a summary row and, without `--Summary`, a row for each CPU. */
export const turbostat: LogFormat = {
  name: 'turbostat',
  // With --where, the user picks rows of the table as it stands.
  recognises: (head, { where }) =>
    where === undefined &&
    head.map((text) => words(splitStamp(text)[1])).some((cells) => isHeader(cells) && !isBorrowed(cells)),
  open(findings, head) {
    const isStamped = !head.some((text) => isHeader(words(text)));
    const split = (text: string) => (isStamped ? splitStamp(text) : ([undefined, text] as const));
    const hasCpuRows = listsCpus(head.map((text) => words(split(text)[1])));
    const isOfOneCpu = showsOneCpu(head.map((text) => words(split(text)[1])));
    const rounds = new Rounds(findings, head);
    let fields: Field[] = [];
    let followsHeader = false;

    const take = (text: string, line: number) => {
      const [stamp, rest] = split(text);
      const cells = words(rest);
      if (isHeader(cells)) {
        fields = cells.map(fieldOf);
        followsHeader = true;
        return;
      }
      const isEpochLine = cells.length === 1 && fields[0]?.quantity !== 'time' && /^\d{10}/.test(rest);
      if (fields.length === 0 || !isRow(cells) || cells.length > fields.length || isEpochLine)
        return rounds.other(text, line);

      const place = fields.findIndex(({ name }) => PLACE.test(name));
      const isWhole = cells.length === fields.length;
      // The oldest releases leave the summary's places blank.
      const blanks =
        place === 0 && followsHeader && !isWhole ? fields.filter(({ name }) => PLACE.test(name)).length : 0;
      if (blanks > 0 && cells[0] !== '-' && cells.length + blanks === fields.length)
        cells.unshift(...Array<string>(blanks).fill('-'));
      const isSummary = place >= 0 ? isOfOneCpu || cells[place] === '-' : followsHeader || !hasCpuRows;
      followsHeader = false;
      if (!isSummary) rounds.add(temperaturesOf(fields, cells), line, stamp);
      else if (cells.length < fields.length) findings.skip(line, text);
      else
        rounds.add(
          fields.map((each, index): Reading => [each, cells[index]]),
          line,
          stamp,
        );
    };
    return byLines(findings, take, () => rounds.end());
  },
};
