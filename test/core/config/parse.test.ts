import { describe, expect, test } from 'vitest';
import { readSource } from '../../../src/core/config/file.js';
import { loadSource } from '../../../src/core/lint/load.js';
import { configOf, sourceOf } from '../../support/config.js';
import { temporaryFile } from '../../support/files.js';

const CLEAN = `<thermanager>
  <resources>
    <resource name="café" type="sysfs">/sys/a/../b&amp;c</resource>
  </resources>
  <control name="c"><mitigation level="off"><value resource="café">4:1382400</value></mitigation></control>
  <configuration sensor="café"><threshold trigger="0x1F" clear="010"><mitigation name="c" level="off"/></threshold></configuration>
</thermanager>
`;

const meaningOf = ({ resources, controls, configurations }) =>
  JSON.stringify([resources, controls, configurations], (key, value) => (key === 'element' ? undefined : value));
const load = (bytes) => loadSource(sourceOf(bytes)).config;

test('a config keeps its places, its paths and values as written, and reads numbers as C does', () => {
  const { resources, controls, configurations } = load(CLEAN);
  expect(resources[0]).toMatchObject({
    name: 'café',
    selector: { path: '/sys/a/../b&c' },
    element: { line: 3, column: 5 },
  });
  expect(controls[0].mitigations[0]).toMatchObject({ level: 0, values: [{ text: '4:1382400' }] });
  expect(configurations[0].thresholds[0]).toMatchObject({ trigger: 31, clear: 8, element: { line: 6, column: 32 } });
});

test.each([
  ['a BOM', `\uFEFF${CLEAN}`],
  ['UTF-16LE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
  ['UTF-16 without a BOM', Buffer.from(CLEAN, 'utf16le')],
  ['Latin-1', Buffer.from(CLEAN, 'latin1')],
  ['declared Latin-1', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${CLEAN}`, 'latin1')],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['comments anywhere', `<!-- a -->${CLEAN.replace('/sys', '<!-- <b> --> /sys').replace('4:', '4<!---->:')}<!-- c -->`],
  ['CDATA', CLEAN.replace('/sys/a/../b&amp;c', '<![CDATA[/sys/a/../b&c]]>')],
  ['numeric entities', CLEAN.replace('café', 'caf&#233;').replace('&amp;', '&#x26;')],
  ['single quotes', CLEAN.replaceAll('"', "'")],
  [
    'another root, and unknown sections',
    CLEAN.replaceAll('thermanager>', 'x>').replace('<resources>', '<notes a="b"/>$&'),
  ],
])('%s makes no difference', (_, saved) => {
  const config = load(saved);
  expect(meaningOf(config)).toBe(meaningOf(load(CLEAN)));
  expect(config.resources[0].element.line).toBe(3);
});

test('of two with one name the first counts, and <levels> are evenly spaced', () => {
  const config = configOf(`
    <control name="x"><levels resource="x" from="60" to="255" count="4"/></control><control name="x"/>
    <resources><resource name="x" type="sysfs">/first</resource><resource name="x" type="sysfs">/second</resource></resources>`);
  expect(config.resourceByName.get('x').selector.path).toBe('/first');
  const levels = config.controlByName.get('x').mitigations.map(({ level, values }) => [level, values[0].text]);
  expect(levels).toEqual([
    [0, '60'],
    [1, '125'],
    [2, '190'],
    [3, '255'],
  ]);
});

describe('a refusal', () => {
  const alias = (name, target) => `<resource name="${name}" type="alias" resource="${target}"/>`;
  const chain = Array.from({ length: 20000 }, (_, index) => alias(`r${index}`, `r${index + 1}`)).join('');

  test.each([
    ['a cycle', `<t><resources>${alias('a', 'b')}${alias('b', 'a')}</resources></t>`, /a -> b -> a/],
    ['an entity definition', '<!DOCTYPE t [<!ENTITY a "b">]><t/>', /1:14: Entity definitions/],
    ['deep nesting', '<a>'.repeat(50000), /nested more than 32 deep/],
    ['a long chain of aliases', `<t><resources>${chain}</resources></t>`, /more than 32 resources deep/],
    ['an empty file', '', /empty/],
    [
      'an interval without a unit',
      '<t><resources><resource name="a" type="tz" zone="z" interval="0"/></resources></t>',
      /unit.*minimum of 10ms/,
    ],
  ])('names %s', (_, xml, message) => {
    expect(() => load(xml)).toThrow(message);
  });

  test('gives every reason, with its place', () => {
    const xml = CLEAN.replace('sensor="café"', 'sensor="cafe"')
      .replace('name="c" level', 'name="d" level')
      .replace(' level="off"><value', '><value');
    expect(() => load(xml)).toThrow(/test.xml:5:21: .*"level"[^]*test.xml:6:3: .*"cafe"[^]*test.xml:6:70: .*"d"/);
  });

  test('states the size limit', () => {
    expect(() => readSource(temporaryFile('big.xml', ' '.repeat(1024 * 1024 + 1)))).toThrow(/larger than 1 MiB/);
  });
});
