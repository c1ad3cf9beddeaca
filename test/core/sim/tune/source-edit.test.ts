import { expect, test } from 'vitest';
import { decodeSource } from '../../../../src/core/text/source.js';
import { parseXml } from '../../../../src/core/text/xml.js';
import { encodeSource } from '../../../../src/core/sim/tune/encode.js';
import { applyEdits, editsFor } from '../../../../src/core/sim/tune/source-edit.js';
import { sourceOf } from '../../../support/config.js';

test('only the value changes, whatever the quotes, the spacing and the neighbours', () => {
  const source = sourceOf(`<r><!-- 🔥 clear="1" --><t note='clear="2" >' clear\n = '3' /></r>`);
  const [element] = parseXml(source.text).children;
  const { text } = applyEdits(source, editsFor(source, { element, values: { kp: 1.5, clear: 40, ki: 2 } }));
  expect(text).toBe(`<r><!-- 🔥 clear="1" --><t note='clear="2" >' clear\n = '40' kp="1.5" ki="2" /></r>`);
});

const TEXT = '<r>\r\n<!-- 60 °C -->\r\n</r>\r\n';
const declared = (encoding, ...bytes) =>
  Buffer.concat([
    Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><r>`),
    Buffer.from(bytes),
    Buffer.from('</r>'),
  ]);
const utf32 = () => Buffer.from(Uint32Array.from(`\uFEFF${TEXT}`, (character) => character.codePointAt(0)).buffer);

test.each(
  Object.entries({
    'UTF-8 with a mark': Buffer.from(`\uFEFF${TEXT}`),
    'Latin-1': Buffer.from(TEXT, 'latin1'),
    'UTF-16LE': Buffer.from(`\uFEFF${TEXT}`, 'utf16le'),
    'UTF-16BE': Buffer.from(TEXT, 'utf16le').swap16(),
    'UTF-32LE': utf32(),
    'UTF-32BE': utf32().swap32(),
    'Windows-1251': declared('windows-1251', 0xc6, 0xe0, 0xf0),
    'Shift JIS': declared('shift_jis', 0x94, 0x4d),
  }),
)('a file in %s is saved as it was', (_, bytes) => {
  expect(encodeSource(decodeSource(bytes, 'a.xml'))).toEqual(bytes);
});
