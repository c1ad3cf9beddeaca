import { describe, expect, it } from 'vitest';
import { loadSource } from '../../../src/core/lint/load.js';
import { sourceOf } from '../../support/config.js';
import { findingsIn } from '../../support/lint.js';

const times = (count, part) => Array.from({ length: count }, (_, index) => part(index)).join('\n');
const config = (resources, rest = '') =>
  `<thermanager><resources><resource name="soc" type="tz">/zone</resource><resource name="out" type="echo"/>${resources}</resources>${rest}</thermanager>`;
const levels = (count, resource = 'out') => `<levels resource="${resource}" from="0" to="255" count="${count}"/>`;
const level = (text, resource = 'out') =>
  `<mitigation level="1"><value resource="${resource}">${text}</value></mitigation>`;
const control = (name, body) => `<control name="${name}">${body}</control>`;
const union = (name, count, member) =>
  `<resource name="${name}" type="union">${times(count, (at) => `<resource name="${member(at)}"/>`)}</resource>`;
const threshold = (at, name = 'c') =>
  `<threshold trigger="${40000 + at}" clear="30000"><mitigation name="${name}" level="1"/></threshold>`;
const ladder = (sensor, body) => `<configuration sensor="${sensor}">${body}</configuration>`;
const pid = '<governor sensor="soc" type="pid" target="70000"><actor control="c"/></governor>';

/** What grows, the largest size that loads, and what is said of the next. */
const SHAPES = {
  'controls of many levels': [
    (n) =>
      config(
        '',
        times(n, (at) => control(at, levels(256))),
      ),
    389,
    '100,000 elements',
  ],
  'levels on a union': [
    (n) =>
      config(
        union('u', n, () => 'out'),
        control('c', levels(1024, 'u')),
      ),
    486,
    'Each value',
  ],
  'unions of unions of nothing': [
    (n) => config(times(n, (at) => union(`u${at}`, 4, () => `u${at - 1}`))),
    9,
    '500,000 parts',
  ],
  'aliases of a union': [
    (n) =>
      config(union('u', 4000, () => 'soc') + times(n, (at) => `<resource name="${at}" type="alias" resource="u"/>`)),
    123,
    'Each use of a name',
  ],
  'thresholds on a union': [
    (n) =>
      config(
        union('u', 4000, () => 'soc'),
        control('c', levels(2)) + ladder('u', times(n, threshold)),
      ),
    123,
    'Each use of a name',
  ],
  'actors on a long control': [(n) => config('', control('c', levels(1024)) + times(n, () => pid)), 486, 'Each actor'],
  'thresholds with a control each': [
    (n) =>
      config(
        '',
        times(n, (at) => control(at, '')) +
          ladder(
            'soc',
            times(n, (at) => threshold(at, at)),
          ),
      ),
    706,
    'Each threshold',
  ],
  'a long value on a union': [
    (n) =>
      config(
        union('u', n, () => 'out'),
        control('c', level('1'.repeat(200_000), 'u')),
      ),
    2474,
    'Each value',
  ],
};

/** What costs only the checks, the largest size that gets them all, and what is said of the next. */
const COSTLY_TO_CHECK = {
  'levels in one control': [
    (n) =>
      config(
        '',
        control(
          'c',
          times(n, () => levels(1024)),
        ),
      ),
    2,
    '2,048 levels',
  ],
  resources: [(n) => config(times(n, (at) => `<resource name="${at}" type="echo"/>`)), 4998, '5,000 resources'],
  halts: [(n) => config(times(n, (at) => `<resource name="${at}" type="halt"/>`)), 100, '100 halts'],
  controls: [
    (n) =>
      config(
        '',
        times(n, (at) => control(at, '')),
      ),
    1000,
    '1,000 controls',
  ],
  configurations: [
    (n) =>
      config(
        '',
        times(n, () => ladder('soc', '')),
      ),
    1000,
    '1,000 configurations',
  ],
};

describe('the limits on a config', () => {
  it.each(Object.entries(SHAPES))('bound %s', async (_, [make, largest, text]) => {
    expect(loadSource(sourceOf(make(largest))).config).toBeDefined();
    expect(() => loadSource(sourceOf(make(largest + 1)))).toThrow(text);
    expect(await findingsIn(make(largest + 1))).toMatchObject([{ code: 'too-complex', severity: 'error' }]);
  });

  it.each(Object.entries(COSTLY_TO_CHECK))('let a config with very many %s load', async (_, [make, largest, text]) => {
    expect(loadSource(sourceOf(make(largest + 1))).config).toBeDefined();
    expect(await findingsIn(make(largest + 1))).toMatchObject([
      { code: 'rule-failed', severity: 'warning', hint: expect.stringContaining(text) },
    ]);
  });

  it.each([
    ['attributes', `<a ${times(100, (at) => `a${at}=""`)}/>`],
    ['a remark', `<control name="c" remark="${'a'.repeat(5000)}"/>`],
    ['a name', control('c'.repeat(5000), '')],
    ['a value', control('c', level('a'.repeat(200_000)))],
  ])('load and check a config that is only long in %s', async (_, body) => {
    expect(loadSource(sourceOf(config('', body))).config).toBeDefined();
    const codes = (await findingsIn(config('', body))).map(({ code }) => code);
    expect(codes).toContain('unused-resource');
  });

  it('lists few findings where each repeats a very long name', async () => {
    const long = 'x'.repeat(200_000);
    const aliases = times(900, (at) => `<resource name="${at}" type="alias" resource="u"/>`);
    const findings = await findingsIn(
      config(union('u', 1, () => long) + union(long, 1, () => 'v') + union('v', 900, String) + aliases),
    );
    expect(findings[0].code).toBe('cycle');
    expect(findings.length).toBeLessThan(30);
  });

  it('refuses a file of empty elements', async () => {
    expect(await findingsIn(config('', '<a/>'.repeat(250_000)))).toMatchObject([{ code: 'too-complex' }]);
  });

  it('loads a large config unchecked, says so, and still validates it in full', async () => {
    const xml = config('', control('c', levels(2)) + ladder('soc', times(1000, threshold)));
    expect(loadSource(sourceOf(xml)).findings).toMatchObject([{ message: expect.stringContaining('so large') }]);
    expect((await findingsIn(xml)).map(({ code }) => code)).toContain('no-default');
  });

  it.each([
    ['unknown-element', '<a/>'.repeat(1001)],
    ['schema', control('c', '<mitigation/>'.repeat(1001))],
  ])('lists 1,000 findings of %s, and says that there are more', async (code, body) => {
    const findings = (await findingsIn(config('', body))).filter((finding) => finding.code === code);
    expect(findings).toHaveLength(1000);
    expect(findings[0].message).toContain('Only the first 1,000');
  });

  it('keeps each reason for a refusal on one line, and the list short', () => {
    const xml = config(
      '',
      times(60, () => ladder('a&#10;b', '')),
    );
    expect(() => loadSource(sourceOf(xml))).toThrow(/^.*\n(test\.xml:.*"a\\x0ab".*\n){50}There are more reasons.*$/);
  });
});
