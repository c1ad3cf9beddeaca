import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { makeTree, PROJECT } from '../support/files.js';

const read = (file) => readFileSync(join(PROJECT, file), 'utf8');
const PI = read('example-configs/raspberry-pi.xml');
const tree = makeTree({
  'thermanager.xml': PI,
  'new.xml': PI.replace('trigger="75000"', 'trigger="77000"').replace('>600000<', '>700000<'),
  'slow-fan.xml': read('example-configs/laptop.xml').replace('to="255"', 'to="100"'),
  'torn.xml': '<thermanager>',
  'doubtful.xml': PI.replace('resource="cpu">900000', 'resource="cpus">900000'),
});
const run = (...args) => cli(args, { cwd: tree.root, env: { COLUMNS: '100' } });

describe('explain', () => {
  it('prints what the manual shows', async () => {
    const outputs = await Promise.all([run('explain'), run('explain', 'thermanager.xml', '--compare', 'new.xml')]);
    for (const { code, stdout, stderr } of outputs) {
      expect([code, stderr]).toEqual([0, '']);
      expect(read('docs/explain.md')).toContain(stdout);
    }
  });

  it('says what simulate does', async () => {
    const config = join(PROJECT, 'example-configs/fan-curve.xml');
    const [{ rising, falling, onLoss }] = JSON.parse((await run('explain', config, '--json')).stdout).sensors;
    const stops = [
      ...rising.filter(({ halt }) => !halt).map((range) => [range.lowest ?? 30000, range]),
      ...falling.map((range) => [range.highest, range]),
      ['error', onLoss[0]],
    ];
    const rows = stops.flatMap(([reading], at) => [0, 10, 19].map((second) => `${20 * at + second},${reading}`));
    const trace = makeTree({ 'trace.csv': ['t,package', ...rows].join('\n') }).path('trace.csv');
    const { stdout } = await run('simulate', trace, '-c', config, '--unit', 'raw', '--format', 'jsonl');
    const writes = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .filter(({ event }) => event === 'write');
    expect(stops.length).toBeGreaterThan(20);
    expect(stops.map((_, at) => writes.findLast(({ t }) => t < 20 * at + 19).value)).toEqual(
      stops.map(([, { outputs }]) => outputs.fan.value),
    );
  });

  it('gives a comparison as JSON', async () => {
    const { same, sensors } = JSON.parse((await run('explain', '--compare', 'new.xml', '--json')).stdout);
    expect(same).toBe(false);
    expect(sensors[0].rising[0]).toMatchObject({
      lowest: 75000,
      highest: 76999,
      output: 'cpu',
      settings: [{ value: '900000', amount: 900, unit: 'MHz' }, { text: '1200 MHz' }],
    });
  });

  it('points to validate for a config with mistakes, and refuses one that cannot load', async () => {
    const [doubtful, torn] = await Promise.all([
      run('explain', 'doubtful.xml'),
      run('explain', '--compare', 'torn.xml'),
    ]);
    expect(doubtful).toMatchObject({ code: 0, stderr: expect.stringContaining('thermanager validate doubtful.xml') });
    expect(torn).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('torn.xml:1:1') });
  });

  it('points to validate for a mistake that only validate looks for', async () => {
    expect((await run('explain', 'slow-fan.xml')).stderr).toContain('thermanager validate slow-fan.xml');
  });

  it('is completed by the shell', async () => {
    expect((await run('completion', 'fish')).stdout).toMatch(/explain.*-l compare/);
  });
});
