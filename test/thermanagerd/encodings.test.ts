/** @module-tag daemon */
import { expect, test } from 'vitest';
import { boardConfig, extraControl } from '../support/board.js';
import { eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { hotBoard } from '../support/hot-board.js';
import { expectSameFindings } from './programs-under-test.js';

/** A finding repeats this name, and so shows how it was read. */
const configNaming = (name) => boardConfig({ rest: extraControl(name, 0, 1) });
const declaring = (label) => `<?xml version="1.0" encoding="${label}"?>\n`;
const withBytes = (hex, head = '') =>
  Buffer.from(head + configNaming(`x${Buffer.from(hex, 'hex').toString('latin1')}x`), 'latin1');

const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const UNICODE = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16LE': utf16,
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-32LE': utf32,
  'UTF-32BE': (text) => utf32(text).swap32(),
};

/** Resolves to the name that both programs read in each file. */
async function namesReadIn(files) {
  const reports = await expectSameFindings(Object.keys(files), { cwd: makeTree(files).root });
  return reports.map(({ findings }) => /no resource "(.*?)"/.exec(findings.map(({ message }) => message).join())?.[1]);
}

test.each(Object.entries(UNICODE))('%s is read with any mark, declaration and line end', async (_, encode) => {
  const text = configNaming('é温😀');
  const forms = [text, `\ufeff${text}`, `\ufeff${text.replaceAll('\n', '\r\n')}`, text.replaceAll('\n', '\r')];
  forms.push(declaring('UTF-16') + text, `\ufeff\ufeff${declaring('Shift_JIS')}${text}`);
  const files = Object.fromEntries(forms.map((form, index) => [`${index}.xml`, encode(form)]));
  expect(await namesReadIn(files)).toEqual(forms.map(() => 'é温😀'));
});

test('damaged text is read as under Node', async () => {
  const damaged = ['ff', 'c3', 'e6b8', 'f09f98', 'c0af', 'eda080', 'eda0bdedb880', 'f4908080', '80bf'];
  const files = Object.fromEntries([
    ...damaged.map((hex) => [`${hex}.xml`, withBytes(hex)]),
    ...damaged.map((hex) => [`marked-${hex}.xml`, withBytes(hex, '\xef\xbb\xbf')]),
    ...['UTF-16LE', 'UTF-16BE', 'UTF-32LE'].flatMap((name) => [
      [`${name}-halves.xml`, UNICODE[name](configNaming('a\ud83db\ude00c'))],
      [`${name}-cut.xml`, UNICODE[name](`${configNaming('a')}\n`).subarray(0, -1)],
    ]),
  ]);
  expect((await namesReadIn(files))[0]).toBe('xÿx');
});

/** For each: the names by which a file may declare it, some bytes, and what they spell. */
const LEGACY = [
  ['ISO-8859-1 latin1 UTF-8 no-such-encoding', 'e9b0', 'é°'],
  ['windows-1252 cp1252 US-ASCII iso8859-1', 'e9b0', 'é°'],
  ['ISO-8859-15 l9', 'a4', '€'],
  ['ISO-8859-2 latin2', 'b1e8', 'ąč'],
  ['ISO-8859-5 cyrillic', 'b6ef', 'Жя'],
  ['ISO-8859-7 greek', 'e1e2', 'αβ'],
  ['ISO-8859-8 ISO-8859-8-I hebrew', 'e0e1', 'אב'],
  ['ISO-8859-9 windows-1254 latin5', 'f0fd', 'ğı'],
  ['windows-1250 cp1250', 'b9e8', 'ąč'],
  ['windows-1251 cp1251', 'c6ff', 'Жя'],
  ['windows-1256', 'c7c8', 'اب'],
  ['windows-874 TIS-620', 'a1a2', 'กข'],
  ['KOI8-R', 'f6d1', 'Жя'],
  ['KOI8-U', 'a4a7', 'єї'],
  ['IBM866 cp866', '86ef', 'Жя'],
  ['Shift_JIS sjis Windows-31J', '89b79378', '温度'],
  ['EUC-JP', 'b2b9c5d9', '温度'],
  ['GB2312 GBK GB18030', 'cec2b6c8', '温度'],
  ['Big5', 'b7c5abd7', '溫度'],
  ['EUC-KR ks_c_5601-1987', 'bfc2b5b5', '온도'],
];

test('a declared legacy encoding is obeyed', async () => {
  const cases = LEGACY.flatMap(([labels, hex, text]) => labels.split(' ').map((label) => ({ label, hex, text })));
  const files = Object.fromEntries(cases.map(({ label, hex }) => [label, withBytes(hex, declaring(label))]));
  expect(await namesReadIn(files)).toEqual(cases.map(({ text }) => `x${text}x`));
});

test('the daemon runs a config in UTF-16, and writes its text as UTF-8', async () => {
  const board = hotBoard();
  const resources = '<resource name="note" type="sysfs">/sys/温度</resource>';
  board.write('sys/温度', 0);
  board.write(
    'etc/thermanager.xml',
    utf16(`\ufeff${boardConfig({ resources, rest: extraControl('note', 0, 'é😀') })}`),
  );
  const daemon = start(board.runArgs);
  await eventually(() =>
    expect([board.read('sys/温度'), daemon.stderr]).toEqual(['é😀', expect.stringContaining('é😀')]),
  );
});
