import { expect, test } from 'vitest';
import { controlXml, governed, repeated } from '../../../support/governors.js';

const curve = (attributes = '') =>
  governed(
    `${controlXml('fan', { count: 11 })}<governor sensor="soc" type="curve" ${attributes}>
      <point at="40" level="1"/><point at="60" level="5"/><point at="70" level="9"/><actor control="fan"/>
    </governor>`,
    'C',
  );

test('interpolates to the nearest level, and is flat beyond its ends', () => {
  expect(curve().levels([10, 40, 42, 43, 50, 60, 65, 70, 99])).toEqual([1, 1, 1, 2, 3, 5, 7, 9, 9]);
});

test('falls only once the reading is the hysteresis lower', () => {
  expect(curve('hysteresis="5"').levels([50, 43, 42, 20])).toEqual([3, 3, 2, 1]);
  expect(curve('hysteresis="0"').levels([50, 47])).toEqual([3, 2]);
});

test('readings on either side of a step make one transition', () => {
  expect(curve().levels(repeated(20, 47, 48))).toEqual([2, ...repeated(39, 3)]);
});

test('a lost sensor gets the highest level of the curve', () => {
  expect(curve('grace="0s"').levels([40, NaN])).toEqual([1, 9]);
});
