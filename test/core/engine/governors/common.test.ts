import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { controlXml, governed, repeated } from '../../../support/governors.js';
import { SLOW } from '../../../support/slow.js';

const KINDS = {
  pid: ['target="70000"', ''],
  curve: ['', '<point at="60000" level="0"/><point at="80000" level="9"/>'],
  stairs: ['', '<step level="1" trigger="60000" clear="55000"/><step level="3" trigger="70000" clear="65000"/>'],
  'step-wise': ['trigger="70000" clear="65000"', ''],
  'bang-bang': ['trigger="70000" clear="65000"', ''],
  'fair-share': ['', '<trip trigger="60000" clear="55000"/><trip trigger="70000" clear="65000"/>'],
  'power-allocator': ['switch-on="60000" target="70000" sustainable-power="2000"', ''],
};
const CONTROL = controlXml('a', { powers: [4000, 3000, 2000, 1000] });
/** Level 4 halts, and level 5 would outrank it. */
const HALTING = CONTROL.replace(
  '</control>',
  '<mitigation level="4" power="0"><value resource="off"/></mitigation><mitigation level="5" power="0"/></control>',
);
const readings = fc.array(fc.integer({ min: 50_000, max: 90_000 }), { minLength: 1, maxLength: 30 });

describe.each(Object.entries(KINDS))('%s', (type, [attributes, children]) => {
  const governor = (more = '') =>
    `<governor sensor="soc" type="${type}" ${attributes} ${more}>${children}<actor control="a"/></governor>`;

  test('votes on the first reading, and names itself as the cause', () => {
    const rig = governed(CONTROL + governor());
    expect(rig.levels([30_000, 130_000])).toEqual([0, expect.toSatisfy((level) => level > 0)]);
    expect(rig.events.findLast(({ event }) => event === 'level').cause).toMatchObject({ governor: type });
  });

  // Stairs follow every reading.
  test.skipIf(type === 'stairs')('steps once a period, and a late step does not shift the next', () => {
    const { engine } = governed(CONTROL + governor('period="2s"'));
    engine.step(0, [30_000]);
    expect(engine.step(1.9, [130_000])).toEqual([]);
    expect(engine.step(2.1, [130_000])).not.toEqual([]);
    expect(engine.deadline).toBe(4);
    engine.step(60, [130_000]);
    expect(engine.deadline).toBe(62);
  });

  test('stops below a level that halts, however hot, and with a lost sensor', () => {
    const rig = governed(HALTING + governor());
    const rising = Array.from({ length: 60 }, (_, index) => 90_000 + 1000 * index);
    expect(Math.max(...rig.levels([...rising, ...repeated(15, NaN)]))).toBe(3);
  });

  test('a threshold still halts above it', () => {
    const threshold = '<threshold trigger="100000" clear="90000"><mitigation name="a" level="4"/></threshold>';
    const rig = governed(`${HALTING}${governor()}<configuration sensor="soc">${threshold}</configuration>`);
    rig.levels([...repeated(60, 99_000), 100_000]);
    expect(rig.events.at(-1)).toMatchObject({ event: 'halt' });
  });

  test('follows on-loss, and takes up again when the sensor is back', () => {
    const lose = (policy, from) =>
      governed(CONTROL + governor(`on-loss="${policy}" grace="2s"`)).levels([from, NaN, NaN, NaN, 30_000]);
    expect(lose('protect', 30_000)).toEqual([0, 0, 0, 3, 0]);
    const [hot, ...held] = lose('hold', 130_000);
    expect(held).toEqual([hot, hot, hot, 0]);
    expect(lose('release', 130_000)).toEqual([hot, hot, hot, 0, 0]);
  });

  test('a reload of the same config changes nothing', SLOW, () => {
    const xml = CONTROL + governor();
    const property = fc.property(readings, readings, (before, after) => {
      const [steady, old] = [governed(xml), governed(xml)];
      for (const rig of [steady, old]) rig.levels(before);
      expect(old.reloadedAs(xml).levels(after)).toEqual(steady.levels(after));
    });
    fc.assert(property, { numRuns: 40 });
  });
});
