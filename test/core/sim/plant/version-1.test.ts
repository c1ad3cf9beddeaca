import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { loadPlant, runClosedLoop } from '../../../../src/core/sim/plant/index.js';
import { BUILT_IN_LOADS } from '../../../../src/core/sim/plant/load-profile.js';
import { tune } from '../../../../src/core/sim/tune/tune.js';
import { example } from '../../../support/plants.js';
import { SLOW } from '../../../support/slow.js';

// The figures were recorded from the last thermanager that knew only version 1.
const plant = loadPlant(fileURLToPath(new URL('version-1.json', import.meta.url)));
const exactly = (value) => expect.closeTo(value, 10);

test.each([
  ['sustained', 72.33195939555193, 512.7604959680624, 83.66166666666676, 5],
  ['bursts', 69.62757509677152, 0, 92.43799780963738, 26],
])('a version 1 plant keeps its results under %s load', (name, peak, time, work, levelChanges) => {
  const result = runClosedLoop(example('raspberry-pi'), plant, { limit: 70, load: BUILT_IN_LOADS.get(name) });
  expect(result).toMatchObject({
    peak: exactly(peak),
    timeOverLimit: exactly(time),
    work: exactly(work),
    levelChanges,
  });
});

test('and is tuned as it was', SLOW, () => {
  const { changes, checks, trust } = tune(example('raspberry-pi'), plant, { limit: 65, quick: true });
  const values = changes.flatMap(({ attributes }) => attributes.map(({ to }) => Number(to)));
  expect(values).toEqual([60700, 57100, 64300, 60700, 66900, 63300]);
  const peaks = [
    64.95340286484972, 65.14038129097779, 65.11190531695489, 65.29677174891962, 62.59775908092048, 64.04297967163478,
  ];
  expect(checks.map(({ after }) => after.peak)).toEqual(peaks.map(exactly));
  expect(trust).toBeUndefined();
});
