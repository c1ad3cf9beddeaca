import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OUTPUTS, SENSORS } from '../support/drivers/index.js';
import { configFor } from '../support/faults/config-text.js';
import { EVENTS } from '../support/faults/events.js';
import { histories } from '../support/faults/histories.js';
import { layOut, loopsDriving } from '../support/faults/layout.js';
import { explain, judge } from '../support/faults/oracle.js';
import { useModelledMachines } from '../support/faults/processes.js';
import { CONFIG_SCHEMA, RESOURCE_TYPES } from '../support/faults/product.js';

useModelledMachines();

const DEFAULTS = { numRuns: 200, seed: 1 };
const numRuns = Number(process.env.FAULT_RUNS ?? DEFAULTS.numRuns);
const seed = Number(process.env.FAULT_SEED ?? DEFAULTS.seed);

test(
  'no fault leaves the hardware with less cooling, and no exit leaves it stopped or throttled',
  async () => {
    const property = fc.asyncProperty(histories, async (history) => {
      const { life, breaches } = await judge(history);
      if (breaches.length > 0) throw new Error(explain(life, breaches[0]));
    });
    const { failed, errorInstance, numRuns: lived } = await fc.check(property, { numRuns, seed, unbiased: true });
    if (failed) expect.fail(`History ${lived} of FAULT_SEED=${seed}, cut down:\n${errorInstance.stack}`);
    expect(lived).toBe(numRuns);
  },
  120_000 + numRuns * 1000,
);

test('the default histories use every resource type, governor, model and event, and share outputs', () => {
  const sample = fc.sample(histories, { ...DEFAULTS, unbiased: true });
  const layouts = sample.map(layOut);
  const configs = layouts.map(configFor).join('');
  const typesOf = (element) => new Set(configs.match(new RegExp(`(?<=<${element} [^>]*type=")[^"]+`, 'g')));
  const modelsOf = (part) => new Set(layouts.flatMap((layout) => layout[part].map(({ name }) => name)));
  const shared = layouts.flatMap((layout) =>
    layout.outputs.filter((device) => loopsDriving(layout, device).length > 1),
  );

  expect(typesOf('resource')).toEqual(new Set(RESOURCE_TYPES));
  expect(typesOf('governor')).toEqual(new Set(CONFIG_SCHEMA.definitions.governor.properties['@type'].enum));
  expect(modelsOf('outputs')).toEqual(new Set(OUTPUTS));
  expect(modelsOf('sensors')).toEqual(new Set(SENSORS));
  expect(new Set(sample.flatMap(({ steps }) => steps.map(({ event }) => event.kind)))).toEqual(
    new Set(Object.keys(EVENTS)),
  );
  expect(new Set(shared.map(({ role, lastWriteStands }) => (lastWriteStands ? 'classic' : role)))).toEqual(
    new Set(['fan', 'throttle', 'classic']),
  );
});
