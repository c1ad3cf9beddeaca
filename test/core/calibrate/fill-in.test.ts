import { expect, test } from 'vitest';
import { fillIn } from '../../../src/core/calibrate/fill-in.js';
import { emptyResult } from '../../../src/core/calibrate/result.js';
import { loadSource } from '../../../src/core/lint/load.js';
import { decodeSource } from '../../../src/core/text/source.js';

const configWith = (first, second, third) =>
  `<!-- "Lüfter", l'été -->\r\n<thermanager>\n<resources>\r` +
  `\t<resource name="a" type='pwm' chip="it8688" channel = "pwm1"${first} />\r\n` +
  `<resource ${second}\n name="b" type="pwm" chip="it8688" channel="pwm2"></resource>\n` +
  `<resource name="c" type="pwm" chip="it8688" channel="pwm3"${third}/>` +
  `<resource name="d" type="pwm" chip="it8688" channel="pwm4" start="9"/></resources></thermanager>`;
const BEFORE = configWith('', `start=' 7 ' tach="fan9"`, '');
const AFTER = configWith(' tach="fan3" start="96"', `start='120' tach="fan1"`, ' tach="none"');
const RESULTS = [
  { ...emptyResult('a'), tach: 'fan3', startDuty: 96 },
  { ...emptyResult('b'), tach: 'fan1', startDuty: 120 },
  { ...emptyResult('c'), outcome: 'no-tachometer' },
  { ...emptyResult('d'), outcome: 'no-tachometer' },
];

const declared = (name, text) => `<?xml version="1.0" encoding="${name}"?>${text}`;
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with two marks', (text) => Buffer.from(`\uFEFF\uFEFF${text}`)],
  ['UTF-8 with a mark and a stray byte', (text) => Buffer.from(`\xEF\xBB\xBF${text}`, 'latin1')],
  ['UTF-16 with quotes inside characters', (text) => Buffer.from(`\uFEFF<!-- \u2222\u0100😀 -->${text}`, 'utf16le')],
  ['UTF-16, big-endian', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['UTF-32', (text) => utf32(`\uFEFF${text}`)],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['Windows-1251', (text) => Buffer.from(declared('windows-1251', text), 'latin1')],
])('only tach and start change in a file with mixed line ends, saved as %s', (_, save) => {
  const { config } = loadSource(decodeSource(save(BEFORE), 'test.xml'));
  expect(fillIn(config, save(BEFORE), RESULTS).toString('latin1')).toBe(save(AFTER).toString('latin1'));
});
