import { expect, test } from 'vitest';
import { runClosedLoop } from '../../../../src/core/sim/plant/index.js';
import { checkPlant } from '../../../../src/core/sim/plant/load.js';
import { Meter } from '../../../../src/core/sim/plant/meter.js';
import { PlantModel } from '../../../../src/core/sim/plant/model.js';
import { board, example } from '../../../support/plants.js';

const LEAKAGE = { watts: 1, at: 65, doubling: 20 };

/** 10 K/W and 10 s, with 3 W at full load. */
const lump = (sensor = {}, source = {}) =>
  board({
    version: 2,
    nodes: [{ name: 'die', capacity: 1 }],
    links: [{ from: 'die', to: 'ambient', resistance: 10 }],
    sensors: [{ name: 'soc', node: 'die', ...sensor }],
    sources: [{ name: 'cpu', node: 'die', watts: 3, mhz: 1500, ...source }],
  });

function afterFullLoad(plant, seconds, limitWatts = Infinity) {
  const model = new PlantModel(plant, { seed: 1 });
  model.sources[0].limitWatts = limitWatts;
  model.setLoad(1);
  new Meter(model, 0).advance(seconds);
  return model;
}

test.each([0.001, 4, 30])('a sensor with a lag of %d s follows the formula for two lags in a row', (lag) => {
  const model = afterFullLoad(lump({ lag }), 8);
  const settled = 1 - (10 * Math.exp(-8 / 10) - lag * Math.exp(-8 / lag)) / (10 - lag);
  expect(model.read(0)).toBeCloseTo(25 + 30 * settled, 2);
  expect(model.temperature(0)).toBeCloseTo(25 + 30 * (1 - Math.exp(-0.8)), 2);
});

test('the peak of a run is the true one, which a lag makes higher', () => {
  const [quick, slow] = [0, 6].map((lag) => runClosedLoop(example('pid-frequency'), lump({ lag }, { watts: 5 })).peak);
  expect(slow).toBeGreaterThan(quick + 3);
});

test('leakage settles where it balances: 3 W and 1 W through 10 K/W', () => {
  expect(afterFullLoad(lump({}, { leakage: LEAKAGE }), 400).temperature(0)).toBeCloseTo(65, 3);
});

test('leakage counts against a power limit, and a source that throttles itself allows for it', () => {
  expect(afterFullLoad(lump({}, { leakage: LEAKAGE }), 400, 2).temperature(0)).toBeCloseTo(45, 1);
  expect(afterFullLoad(lump({}, { leakage: LEAKAGE, throttleAt: 55 }), 400).temperature(0)).toBeCloseTo(55, 1);
});

test('a plant that runs away still gives numbers', () => {
  const celsius = afterFullLoad(lump({}, { leakage: { ...LEAKAGE, watts: 5 } }), 400).temperature(0);
  expect([celsius > 150, Number.isFinite(celsius)]).toEqual([true, true]);
});

const slowSensor = { lag: 3, nodes: [{ name: 'chip', capacity: 1 }], links: lump().links };
test.each([
  [{ ...lump({ lag: 2 }), version: 1 }, 'sensors[0].lag needs "version": 2'],
  [{ ...lump({}, { leakage: LEAKAGE }), version: 1 }, 'sources[0].leakage needs "version": 2'],
  [lump({ lag: -1 }), 'sensors[0].lag must be >= 0'],
  [lump({}, { leakage: { watts: 1, at: 60 } }), 'doubling'],
  [{ ...lump(), evidence: { heldOutRms: 1, hottest: 70, doubts: [], slowSensor } }, 'slowSensor does not suit'],
])('refuses plant %#', (plant, message) => {
  expect(() => checkPlant(plant, 'p.json')).toThrow(message);
});
