import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { board, csvOf, examplePath, exercise } from '../support/plants.js';

const COLUMNS = { time: 't', temp: 'celsius', usage: 'load', freq: 'mhz' };
const LOG = csvOf(exercise(board()), COLUMNS);

test('draws both curves, reports the held-out error, and writes the plant', async () => {
  const tree = makeTree({ 'log.csv': LOG });
  const { code, stdout, stderr } = await cli(['fit', 'log.csv'], { cwd: tree.root });
  expect(code).toBe(0);
  expect(stderr).toMatch('Taking the load from usage.');
  expect(stdout).toMatch(/°C \|.*\*[^]*o measured {2}\+ plant[^]*Held-out part +980 to 1399 +0\.3\d/);
  expect(JSON.parse(tree.read('plant.json'))).toMatchObject({ version: 2, ambient: 25 });
});

test('reads standard input, and replaces a file when forced', async () => {
  const tree = makeTree({ 'p.json': 'old' });
  const args = ['fit', '-', '-o', 'p.json', '--force', '--json', '--hold-out', '50', '--ambient', '22'];
  const result = JSON.parse((await cli(args, { cwd: tree.root, input: LOG })).stdout);
  expect(result).toMatchObject({ heldOut: { from: 700 }, plant: { ambient: 22 }, columns: { load: ['usage'] } });
  expect(JSON.parse(tree.read('p.json'))).toEqual(result.plant);
});

test('a flat recording gives no plant', async () => {
  const tree = makeTree({ 'log.csv': csvOf(exercise(board()), { ...COLUMNS, temp: () => 41 }) });
  const { code, stderr } = await cli(['fit', 'log.csv'], { cwd: tree.root });
  expect([code, stderr]).toEqual([2, expect.stringContaining('log.csv is too flat to learn from')]);
  expect(existsSync(tree.path('plant.json'))).toBe(false);
});

test('tune passes on what fit could not tell', async () => {
  const rows = exercise(board()).slice(0, 700);
  const tree = makeTree({ 'log.csv': csvOf(rows, { ...COLUMNS, usage: ({ load }) => load / 2 }) });
  const fitted = await cli(['fit', 'log.csv', '--sensor-lag', '2s'], { cwd: tree.root });
  expect(fitted.stdout).toMatch(/Baseline there[^]*The plant beats it[^]*The sensor lags 2 s, as given/);
  const args = ['tune', examplePath('raspberry-pi'), '--plant', 'plant.json', '--limit', '85', '--quick'];
  const { code, stdout } = await cli(args, { cwd: tree.root });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/It cannot tell whether[^]*- The load never passes 50%/)]);
});
