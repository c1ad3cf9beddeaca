import { join } from 'node:path';
import { loadConfig } from '../../src/core/lint/load.js';
import { PlantModel } from '../../src/core/sim/plant/model.js';
import { PROJECT } from './files.js';

export const examplePath = (name) => join(PROJECT, 'example-configs', `${name}.xml`);
export const example = (name) => loadConfig(examplePath(name)).config;

/** A die in a case. It draws 0.5 W idle and 5 W at full load and 1500 MHz. */
export function board(overrides = {}) {
  return {
    version: 1,
    ambient: 25,
    nodes: [
      { name: 'die', capacity: 2 },
      { name: 'case', capacity: 15 },
    ],
    links: [
      { from: 'die', to: 'case', resistance: 4 },
      { from: 'case', to: 'ambient', resistance: 8 },
    ],
    sensors: [{ name: 'soc', node: 'die', noise: 0.3, step: 0.1 }],
    sources: [{ name: 'cpu', node: 'die', idleWatts: 0.5, watts: 5, mhz: 1500, exponent: 2 }],
    ...overrides,
  };
}

/** Each lasts 100 s: load, MHz and the fan's duty. */
const PHASES = [
  [0, 1500, 0],
  [1, 1500, 0],
  [1, 1500, 1],
  [1, 800, 0],
  [0.1, 1500, 1],
  [0.6, 1200, 0.5],
  [0, 600, 0],
];

/** A row a second of a plant that goes through the phases twice. Each row's inputs hold for the second before it. */
export function exercise(plant) {
  const model = new PlantModel(plant, { seed: 7 });
  const [source] = model.sources;
  return Array.from({ length: 200 * PHASES.length }, (_, t) => {
    const [load, mhz, duty] = PHASES[Math.floor(t / 100) % PHASES.length];
    source.capMhz = mhz;
    model.setLoad(load);
    if (plant.fans) model.setFan(0, duty);
    model.network.advance(1);
    return {
      t,
      celsius: model.read(0),
      load: 100 * load,
      mhz,
      watts: source.watts + model.network.leakedInto(0),
      pwm: 255 * duty,
    };
  });
}

/** `columns` gives each header its key in the rows, or a function of a row. */
export function csvOf(rows, columns) {
  const cell = (row, from) => +(typeof from === 'function' ? from(row) : row[from]).toFixed(3);
  const lines = rows.map((row) => Object.values(columns).map((from) => cell(row, from)));
  return [Object.keys(columns), ...lines].map((cells) => `${cells.join()}\n`).join('');
}
