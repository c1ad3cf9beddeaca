import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { FORMATS } from '../../../src/core/monitor/formats.js';
import { record } from '../../../src/core/monitor/recording.js';
import { makeTree, temporaryFile } from '../../support/files.js';

const TIME = '1970-01-01T00:00:00.000Z';
const HEADER = 'time,a [°C],b [°C],cpu load [%]\n';

/** Each of `rows` maps the names of temperatures to their values. */
async function recordTo(file, rows, format = 'csv') {
  const notices = [];
  const samples = rows.map((values) => ({
    time: 0,
    load: 12.34,
    sensors: [],
    readings: Object.entries(values).map(([name, value]) => ({ name, value, channel: { unit: '°C' } })),
  }));
  await record(samples, { format: FORMATS[format], to: file, notice: (text) => notices.push(text) });
  return { text: readFileSync(file, 'utf8'), notices };
}

const newFile = () => makeTree().path('recording');

describe('a recording', () => {
  it('keeps its columns, and tells once of a sensor that came too late', async () => {
    const rows = [
      { a: 1, b: 2 },
      { a: null, b: 3, c: 4 },
      { a: 5, b: 6, c: 7 },
    ];
    const { text, notices } = await recordTo(newFile(), rows);
    expect(text).toBe(`${HEADER}${TIME},1,2,12.3\n${TIME},,3,12.3\n${TIME},5,6,12.3\n`);
    expect(notices.filter((notice) => notice.includes('"c [°C]"'))).toHaveLength(1);
  });

  it('is added to in the columns of the file, on a line of its own', async () => {
    const before = `${HEADER}${TIME},1,2,3`;
    const { text } = await recordTo(temporaryFile('old.csv', before), [{ b: 9 }]);
    expect(text).toBe(`${before}\n${TIME},,9,12.3\n`);
  });

  it.each(['csv', 'jsonl'])('in %s loses only a torn last row when it is added to', async (format) => {
    const rows = [1, 2].map(() => ({ a: 45_000, b: 2 }));
    const { text } = await recordTo(newFile(), rows, format);
    const torn = temporaryFile('torn', text.slice(0, text.lastIndexOf('5000')));
    expect((await recordTo(torn, rows.slice(1), format)).text).toBe(text);
  });

  it.each(['csv', 'jsonl'])('in %s is added to whatever its names hold', async (format) => {
    const file = newFile();
    const rows = [{ '=1+1': 1, "'@x": 2, 'a,"b"': 3, "'plain": 4 }];
    await recordTo(file, rows, format);
    const [first, second] = (await recordTo(file, rows, format)).text.trimEnd().split('\n').slice(-2);
    expect(second).toBe(first);
  });

  it('guards headers that a spreadsheet would run', () => {
    expect(FORMATS.csv.header(['=a', '+b', '-c', '@d', 'e,=f'])).toBe(`'=a,'+b,'-c,'@d,"e,=f"\n`);
  });

  it.each([
    ['notes', 'buy milk\n', 'csv', 'it already exists, and is not a recording'],
    ["another program's trace", 'time,a [°C]\n0,1\n', 'csv', 'it already exists, and is not a recording'],
    ['other columns', 'time,b [°C],cpu load [%]\n', 'csv', 'has none for "a [°C]"'],
    ['another format', HEADER, 'jsonl', 'it is a recording in CSV'],
  ])('is refused on a file with %s', async (_, content, format, reason) => {
    const file = temporaryFile('old', content);
    await expect(recordTo(file, [{ a: 1 }], format)).rejects.toThrow(reason);
    expect(readFileSync(file, 'utf8')).toBe(content);
  });
});
