import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { loadPlant, runClosedLoop } from '../../../../src/core/sim/plant/index.js';
import { cautionFor } from '../../../../src/core/sim/tune/trust.js';
import { example } from '../../../support/plants.js';

// The figures were recorded from the first thermanager that knew version 2.
const plant = loadPlant(fileURLToPath(new URL('version-2.json', import.meta.url)));

test('a version 2 plant keeps its results', () => {
  expect(runClosedLoop(example('raspberry-pi'), plant, { limit: 70 })).toMatchObject({
    peak: expect.closeTo(70.40091844989755, 4),
    timeOverLimit: expect.closeTo(203.4209336853473, 4),
    work: expect.closeTo(84.46777777777777, 4),
    levelChanges: 3,
  });
});

test('and its evidence still sets the margin', () => {
  expect(cautionFor(plant.evidence, 70)).toEqual({ reasons: [], margin: 0.9, slowSensorLag: 7 });
});
