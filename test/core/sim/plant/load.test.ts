import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPlant } from '../../../../src/core/sim/plant/load.js';
import { PROJECT, temporaryFile } from '../../../support/files.js';
import { board } from '../../../support/plants.js';

const load = (content) => () => loadPlant(temporaryFile('p.json', content));
const source = (fields) => ({ sources: [{ name: 'cpu', node: 'die', ...fields }] });
const level = (mhz, watts) => ({ mhz, watts });

test.each(readdirSync(join(PROJECT, 'plants')))('%s is valid, and loads by its name', (file) => {
  expect(loadPlant(file.replace('.json', ''))).toEqual(loadPlant(join(PROJECT, 'plants', file)));
});

test('a plant saved as UTF-16 is the same plant', () => {
  expect(load(Buffer.from(`\uFEFF${JSON.stringify(board())}`, 'utf16le'))()).toEqual(board());
});

test.each([
  [{ version: 3 }, 'a plant of version 3'],
  [{ ambient: '25' }, 'ambient must be number, but is "25"'],
  [source({ watts: 5, mhz: 1_512_000 }), 'but is 1512000. The top frequency, in MHz.'],
  [{ nodes: [{ name: 'die', capacity: 0 }] }, 'nodes[0].capacity must be > 0'],
  [{ fan: [] }, 'unknown key "fan". Did you mean "fans"?'],
  [{ sensors: [{ name: 'soc', node: 'dye' }] }, 'sensors[0].node names no node: "dye" is not one of die, case'],
  [{ nodes: [...board().nodes, { name: 'die', capacity: 1 }] }, 'the name "die" is taken'],
  [{ links: board().links.slice(0, 1) }, 'has no chain of links to "ambient"'],
  [{ nodes: [{ name: 'die', capacity: 1e-9 }, board().nodes[1]] }, 'settles in under 0.01 s'],
  [{ fans: [{ name: 'fan', from: 'die', to: 'ambient', resistance: 1 }] }, 'fans[0] needs a link'],
  [{ fans: [{ name: 'fan', from: 'case', to: 'ambient', resistance: 9 }] }, "is above its link's"],
  [source({}), 'needs "levels" or "watts"'],
  [source({ levels: [level(500, 2), level(900, 1)] }), 'draws less at 900 MHz'],
  [source({ levels: [level(500, 2)], watts: 2 }), 'cannot have "watts"'],
])('refuses %j', (overrides, message) => {
  expect(load(JSON.stringify(board(overrides)))).toThrow(message);
});

test('says where JSON breaks, and what else could be meant by a name', () => {
  expect(load('{\n  "version": 1,\n}')).toThrow(/p\.json:3:1: the plant is not JSON/);
  expect(load('{\n  "nodes": [1,\n  ]\n}')).toThrow(/p\.json:3:3: the plant is not JSON: Unexpected token '\]'\.$/);
  expect(load('{\n  "ambient": warm\n}')).toThrow('p.json:2:14:');
  expect(load('{\n  "ambient": 25')).toThrow('p.json:2:16:');
  expect(load('null')).toThrow('the plant must be object');
  expect(() => loadPlant('laptpo')).toThrow(expect.objectContaining({ hint: expect.stringMatching('"laptop"') }));
});
