import { expect, test } from 'vitest';
import { foldLines } from '../../src/cli/folded-lines.js';

const lines = (names, text) => names.map((subject) => ({ subject, text: text(subject) }));
const CPUS = ['cpu0', 'cpu1', 'cpu2', 'cpu3', 'cpu4'];

test('many outputs that get one value make one line', () => {
  expect(
    foldLines([
      ...lines(CPUS, (name) => `${name} = 600000`),
      ...lines(['fan'], (name) => `${name} = 255`),
      ...lines(['e', 's', 't', 'o'], (name) => `Restored ${name} to 1.`),
    ]),
  ).toEqual(['cpu0, cpu1 and 3 more = 600000', 'fan = 255', 'Restored e, s and 2 more to 1.']);
});

test('a few outputs, or ones with different values, keep their lines', () => {
  const all = [...lines(CPUS.slice(0, 3), (name) => `${name} = 1`), ...lines(CPUS, (name) => `${name} = ${name}`)];
  expect(foldLines(all)).toEqual(all.map(({ text }) => text));
});
