import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeSonyRecord } from '../../../src/core/trace/sony-log.js';
import { SLOW } from '../../support/slow.js';
import { readLog, refusalOf } from '../../support/trace.js';

const CLEAN = 'time,temp\n0,48.3\n5,50\n10,71.5\n';
const EXPECTED = { times: [0, 5, 10], values: [48.3, 50, 71.5] };
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('the same table, saved in other ways', () => {
  test.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${CLEAN}`,
      'UTF-16': utf16(`\uFEFF${CLEAN}`),
      'UTF-16 without a mark': utf16(CLEAN),
      'big-endian UTF-16': utf16(`\uFEFF${CLEAN}`).swap16(),
      'Latin-1': Buffer.from(CLEAN.replace('temp', 'temp [°C]'), 'latin1'),
      gzip: gzipSync(CLEAN),
      'gzipped UTF-16': gzipSync(utf16(`\uFEFF${CLEAN}`)),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no final newline': CLEAN.trim(),
      tabs: CLEAN.replaceAll(',', '\t'),
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
      'quoted decimal commas': 'time,temp\n0,"48,3"\n5,50\n10,"71,5"\n',
      'spaces and decimal commas': 'time temp\n0 48,3\n5 50\n10 71,5\n',
      'aligned spaces': '  time   temp\n     0   48.3\n     5     50\n    10   71.5\n',
      'a header with spaces over rows with tabs': 'time temp\n0\t48.3\t\n5\t50\t\n10\t71.5\t\n',
      'a header with commas over rows with spaces': 'time,temp\n0 48.3\n5 50\n10 71.5\n',
      'a Markdown table': '| time | temp |\n|---|---|\n| 0 | 48.3 |\n| 5 | 50 |\n| 10 | 71.5 |\n',
      'quotes everywhere': CLEAN.replace(/[^,\n]+/g, '"$&"'),
      'padding around separators': CLEAN.replaceAll(',', ' , '),
      'a trailing separator': CLEAN.replaceAll('\n', ',\n'),
      'titles and details': `My board\nInterval,5\nsep=,\n\n${CLEAN}`,
      'a title with a date': `Log started 2026-03-18 12:00:00, room 21.5 C\n${CLEAN}`,
      comments: `# made by hand\n${CLEAN.replace('5,50', '# fan on, 2 s\n5,50')}`,
      'a header in a comment': `# Log of 2026\n# ${CLEAN.replaceAll(',', ' ')}`,
      'blank rows': CLEAN.replace('5,50', '\n , \n5,50'),
      'a row of units': CLEAN.replace('\n', '\ns,°C\n'),
      'a rule under the header': 'time  temp\n----  ----\n0     48.3\n5     50\n10    71.5\n',
      'group names above the header': `Clock,Sensors\n${CLEAN}`,
      'the header last': '0; 48.3; \n5; 50; \n10; 71.5; \ntime; temp; \n',
      'the time last': 'temp,time\n48.3,0\n50,5\n71.5,10\n',
      'ragged rows': 'time,temp,note\n0,48.3\n5,50,fan on,again\n10,71.5,x\n',
      'names that look like values': 'time,temp,1min,5min,12V\n0,48.3,1,1,12\n5,50,1,1,12\n10,71.5,1,1,12\n',
      'an array with an object on each line':
        '[\n{"time":0,"temp":48.3,"x":NaN},\n// note 1\n{"time":5,"temp":50},\n{"time":10,"temp":71.5}\n]\n',
      'a note over two lines': 'time,note,temp\n0,"one,\n2 ""two""",48.3\n5,,50\n10,,71.5\n',
      'a stray quote': 'time,note,temp\n0,"oops,48.3\n5,x,50\n10,y,71.5\n',
      'units in the cells': "time,temp\n0s,48.3C\n5 s,+50 °C\n10s,temp=71.5'C\n",
      'units between spaces': 'time temp\n0 48.3 °C\n5 50 °C\n10 71.5 °C\n',
      exponents: 'time,temp\n0,4.83E+01\n5,5e1\n1e1,７１．５\n',
      'colour codes': CLEAN.replace('71.5', '\x1b[31m71.5\x1b[0m'),
      'JSON Lines': '{"time":0,"temp":48.3}\n{"temp":50,"time":5}\r\n\n{"time":10,"temp":"71.5"}',
    }),
  )('%s', async (_, content) => {
    expect(await readLog(content, { column: 'temp' })).toMatchObject(EXPECTED);
  });

  test('a table that spans many pieces of input loses and invents nothing', SLOW, async () => {
    const dialect = fc.record({
      separator: fc.constantFrom(',', ';', '\t', '  '),
      lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
      note: fc.constantFrom('x', '"a, b"', '"two\nlines"'),
      encode: fc.constantFrom(Buffer.from, utf16, gzipSync),
    });
    const values = Array.from({ length: 25_000 }, (_, row) => ((row * 37) % 1200) / 10 - 20).map((v) =>
      Number(v.toFixed(1)),
    );
    await fc.assert(
      fc.asyncProperty(dialect, async ({ separator, lineEnd, note, encode }) => {
        const rows = [['time', 'note', 'temp'], ...values.map((value, row) => [row, note, value])];
        const log = await readLog(encode(rows.map((cells) => cells.join(separator) + lineEnd).join('')));
        expect([log.values.join(), log.times.at(-1), log.notices]).toEqual([values.join(), values.length - 1, '']);
      }),
      { numRuns: 12 },
    );
  });
});

describe('logs of common tools', () => {
  const three = (line) => [48, 50, 71].map((celsius, row) => `${line(celsius, row)}\n`).join('');

  test.each([
    ['date and vcgencmd', three((c, s) => `Mon 26 Apr 15:12:0${s} CEST 2021 temp=${c}.0'C`), 'temp'],
    [
      'a clock and vcgencmd',
      three((c, s) => `15:12:0${s} temp=${c}.0'C frequency(48)=1500345728 throttled=0x0`),
      'temp',
    ],
    ['a labelled loop', three((c, s) => `[2026-03-18 12:00:0${s}] CPU: ${c} C GPU: 40 C`), 'CPU'],
    [
      'one line of sensors',
      three((c, s) => `12:00:0${s} Package id 0:  +${c}.0°C  (high = +80.0°C, crit = +100.0°C)`),
      '#5',
    ],
    [
      'nvidia-smi',
      `timestamp, name, temperature.gpu, utilization.gpu [%], fan.speed [%]\n${three((c, s) => `2026/03/18 12:00:0${s}.123, NVIDIA GeForce RTX 3080, ${c}, 3 %, [N/A]`)}`,
      'temperature.gpu',
    ],
    [
      'nvidia-smi dmon',
      `#Time        gpu    pwr  gtemp  mtemp\n#HH:MM:SS    Idx      W      C      C\n${three((c, s) => ` 12:00:0${s}      0     43     ${c}      -`)}`,
      'gtemp',
    ],
    [
      'turbostat',
      three((c, s) => `usec\tTime_Of_Day_Seconds\tBusy%\tPkgTmp\n ${900 - s}\t177383520${s}.5\t1.5\t${c}`),
      'PkgTmp',
    ],
    [
      'armbianmonitor',
      `Stop monitoring using [ctrl]-[c]\nTime        CPU    load %cpu   Tcpu  C.St.\n\n${three((c, s) => `12:00:0${s}: 1512MHz  0.10   4% ${c}.0 °C  0/5`)}`,
      'Tcpu',
    ],
    [
      'GPU-Z',
      `        Date        , GPU Clock [MHz] , GPU Temperature [°C] ,\n${three((c, s) => `2026-03-18 12:00:0${s} ,   300.0   ,   ${c}.0   ,`)}`,
      'GPU Temperature',
    ],
    [
      'an aligned table with spaces in its names',
      `Timestamp            CPU temp (°C)  Fan speed\n${three((c, s) => `2026-03-18 12:00:0${s}  ${c}             900`)}`,
      'CPU temp',
    ],
    [
      'HWiNFO with its two footers',
      `Date,Time,"CPU [°C]",\n${three((c, s) => `8.3.2026,9:5:${s}.250,${c},`)}Date,Time,"CPU [°C]",\n,,CPU [#0]: Ryzen,\n`,
      'CPU',
    ],
    ["Python's logging", three((c, s) => `2026-03-18 12:00:0${s},123 ${c}`), '#3'],
    ['a date without a year', three((c, s) => `Mar 18 12:00:0${s} ${c}`), '#4'],
    ['pandas', `,time,0,1\n${three((c, s) => `${s},${s}.0,${c},20`)}`, '#3'],
  ])('%s', async (_, content, column) => {
    expect(await readLog(content, { column })).toMatchObject({ times: [0, 1, 2], values: [48, 50, 71] });
  });

  test.each([
    ['bare readings', '48.3\n50\n71.5\n'],
    ['vcgencmd alone', "temp=48.3'C\ntemp=50.0'C\ntemp=71.5'C\n"],
    [
      'a date that never changes, on lines of its own',
      ['48.3', '50.0', '71.5'].map((c) => `Mon Apr 26 15:12:13 CEST 2021\ntemp=${c}'C\n`).join(''),
    ],
    ['one column with decimal commas', 'temp\n48,3\n50,0\n71,5\n'],
    ['a repeated header', 'Busy\tTmp\n1\t48.3\nBusy\tTmp\n2\t50\n\n3\t71.5\n'],
  ])('%s needs a step', async (_, content) => {
    expect(await refusalOf(readLog(content))).toMatch(/has no time column[^]*--step/);
    expect(await readLog(content, { step: 5 })).toMatchObject(EXPECTED);
  });

  test('--where keeps the rows of one device', async () => {
    const log = 'time,index,temp\n0,0,40\n0,1,70\n1,0,41\n1,1,71\n';
    expect(await readLog(log, { where: 'index=1' })).toMatchObject({ times: [0, 1], values: [70, 71] });
    expect(await refusalOf(readLog(log, { where: 'index=2' }))).toContain('has no row with "2"');
  });

  test("Sony's binary log holds each text until it changes, and its 0 is a failed read", async () => {
    const records = [[[0, '41\n']], [[1, '50\n']], [[0, '0']], [[0, '44\n']]];
    const bytes = Buffer.concat(records.map((entries, row) => encodeSonyRecord(1.7e12 + row * 10_000, entries)));
    const log = await readLog(Buffer.concat([bytes, bytes.subarray(0, 5)]), { column: '#2' });
    expect(log).toMatchObject({ times: [0, 10, 20, 30], values: [41, 41, null, 44], skippedRows: 1 });
  });
});

describe('failed reads and skipped rows', () => {
  test.each(['', 'N/A', 'nan', 'null', '-', '#DIV/0!', 'Infinity', '1e999', '0x30', 'about 48', '48.3.1', '48 50'])(
    '"%s" is a failed read, even in the first row',
    async (cell) => {
      const log = await readLog(`time,temp\n0,${cell}\n5,50\n10,${cell}\n15,51\n`);
      expect(log).toMatchObject({ times: [0, 5, 10, 15], values: [null, 50, null, 51], column: { header: 'temp' } });
      expect(log.notices).toContain('Column "temp" has 2 failed reads.');
    },
  );

  test('a failed read takes up its step', async () => {
    expect(await readLog('temp\nN/A\n50\nN/A\n51\n', { step: 2 })).toMatchObject({
      times: [0, 2, 4, 6],
      values: [null, 50, null, 51],
    });
  });

  test('a cell that is missing between spaces does not move the next into its place', async () => {
    const content = 'time  temp   fan\n   0  48.3  1200\n   5        1300\n  10  50.1\n  15  51.0  1300\n';
    expect((await readLog(content, { column: 'temp' })).values).toEqual([48.3, null, 50.1, 51]);
  });

  test('every skipped row is counted, and the first are placed', async () => {
    const log = await readLog(`${CLEAN}time,temp\nrebooted\n15,60\nTotal,229.8\nAverage,57\n`);
    expect(log).toMatchObject({ values: [48.3, 50, 71.5, 60], skippedRows: 4 });
    expect(log.notices).toBe(
      'Skipped 4 rows: line 5 (the header again), line 6 (not a row: "rebooted"), line 8 (not a row: "Total,229.8") and 1 more.',
    );
  });

  test.each(['1', '15,7', '15,72.', '15,"72'])('a last line torn to %s is skipped', async (torn) => {
    const log = await readLog(CLEAN + torn);
    expect(log).toMatchObject({ ...EXPECTED, skippedRows: 1 });
    expect(log.notices).toContain('line 5 (cut short');
  });

  test('a broken line of JSON keeps its line number', async () => {
    const log = await readLog('{"time":0,"temp":48}\n{"time":5,"temp":null}\n{"time":10,"te');
    expect(log).toMatchObject({ values: [48, null], skippedRows: 1 });
    expect(log.notices).toContain('line 3 (');
  });
});

describe('units of columns', () => {
  test.each([
    ['CPU [°C]', 'CPU', 'C'],
    ['temp (deg F)', 'temp', 'F'],
    ['Temp_C', 'Temp', 'C'],
    ['tempF', 'temp', 'F'],
    ['soc_millicelsius', 'soc', 'mC'],
    ['T/K', 'T', 'K'],
    ['CPU [Â°C]', 'CPU', 'C'],
    ['cpu0 [MHz]', 'cpu0', 'MHz'],
    ['temp_min', 'temp_min', undefined],
    ["'=sum", '=sum', undefined],
  ])('%s', async (header, name, unit) => {
    expect((await readLog(CLEAN.replace('temp', header))).column).toMatchObject({ name, unit });
  });

  test('a letter in a series is no unit', async () => {
    expect((await readLog('time,probe_e,probe_f\n0,40,41\n')).column.unit).toBeUndefined();
  });

  test('a row of units counts', async () => {
    expect((await readLog(CLEAN.replace('\n', '\n[s],[°F]\n'))).column.unit).toBe('F');
  });
});

describe('what is refused', () => {
  const repeated = (line) => Array.from({ length: 6 }, (_, row) => `${line(row)}\n`).join('');

  test.each([
    ['nothing', '', 'is empty'],
    ['a header alone', 'time,temp\n', 'has no rows'],
    ['prose', 'Dear reader,\nthis is no log.\n', 'is not a table: no column holds numbers'],
    ['XML', '<thermanager>\n<resources/>\n</thermanager>', 'XML or HTML'],
    ['a JSON array of arrays', '[[0,48],[5,50]]', 'a JSON document'],
    ['a workbook', 'PK\x03\x04...', 'Save it as CSV'],
    ['binary data', Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 7919 + 200) % 251)), 'binary data'],
    ['a YAML list', `readings:\n${repeated((n) => `- 4${n}.5`)}`, 'as YAML does'],
    ['labelled readings', repeated((n) => `Left: 4${n}.0\nRight: 5${n}.0`), 'names a different reading'],
    ['messages', repeated((n) => `12:00:0${n} RAM 2${n}/64MB 0% CPU@4${n}C GPU@3${n}C`), 'mix names with values'],
    ['decimal commas between commas', 'time,temp\n0,48,3\n5,50,1\n', 'may be decimal marks'],
    ['a change of unit', 'time,temp\n0,48 °C\n5,120 °F\n', 'log.csv:3: column "temp" changes its unit'],
    ['a torn archive', gzipSync(CLEAN).subarray(0, 20), 'it was cut short'],
    ['too many columns', `${CLEAN}${'1,'.repeat(5000)}\n`, 'log.csv:5: the line has more than 4096 columns'],
    [
      'too many columns from the start',
      `time${',soc'.repeat(5000)}\n0${',48'.repeat(5000)}\n`,
      ':1: the line has more than 4096',
    ],
    ['a long first line', 'x'.repeat(5 << 20), 'log.csv:1: the line is longer than 1 MiB'],
    ['a long later line', `${CLEAN}15,${'9'.repeat(2 << 20)}\n20,50\n`, 'log.csv:5: the line is longer than 1 MiB'],
  ])('%s', async (_, content, reason) => {
    const refusal = await refusalOf(readLog(content));
    expect(refusal).toContain(reason);
    expect(refusal).not.toContain('unexpected');
  });

  test('no text makes it fail in an unforeseen way', SLOW, async () => {
    const piece = fc.constantFrom(
      ...'0|48.3|time|temp|12:00:01|2026-03-18|N/A|"|#|,|,|;| |\t|\n|\n|\r|-|°C'.split('|'),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 40, size: 'max' }), async (pieces) => {
        expect(await refusalOf(readLog(pieces.join(''), { column: '#1' }))).not.toContain('unexpected');
      }),
      { numRuns: 500 },
    );
  });
});

describe('what follows the rows', () => {
  test.each(['Average,62.0', 'Total rows: 2', '"Max",99'])('%s is no row, even without a time', async (footer) => {
    const log = await readLog(`n,soc\n1,48.3\n2,55.1\n${footer}\n`, { step: 1 });
    expect(log).toMatchObject({ values: [48.3, 55.1], skippedRows: 1 });
  });

  test('a header that moves the column is refused, unless no row follows', async () => {
    const start = 'time,soc,fan\n0,50,30\n5,51,30\ntime,fan,soc\n';
    expect(await refusalOf(readLog(`${start}10,30,99\n`, { column: 'soc' }))).toContain(':4: a new header');
    expect((await readLog(start, { column: 'soc' })).values).toEqual([50, 51]);
  });
});
