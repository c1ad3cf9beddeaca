import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { examplePath } from '../support/plants.js';

const CONFIG = readFileSync(examplePath('raspberry-pi'), 'utf8').replaceAll('\n', '\r\n');
const tune = (tree, ...args) =>
  cli(['tune', 'pi.xml', '--plant', 'fanless-board', '--quick', ...args], { cwd: tree.root });

test('shows progress, prints before and after, and keeps the line ends', async () => {
  const tree = makeTree({ 'pi.xml': CONFIG });
  const { code, stdout, stderr } = await tune(tree, '--limit', '68');
  expect(code).toBe(0);
  expect(stderr).toMatch('Searching: 50%');
  expect(stdout).toMatch(/30 +threshold +trigger 70000 -> \d+[^]*a 5 s poll[^]*sustained +75\.\d -> 6\d\.\d/);
  const withoutNumbers = (text) => text.trim().replace(/\d+/g, '');
  expect(withoutNumbers(tree.read('tuned.xml'))).toBe(withoutNumbers(CONFIG));
});

test('simulate finds what tune reported', async () => {
  const tree = makeTree({ 'pi.xml': CONFIG });
  const { checks, limit } = JSON.parse((await tune(tree, '--json')).stdout);
  const { peak, work, duration } = checks[0].after;
  const args = ['simulate', '--plant', 'fanless-board', '-c', 'tuned.xml', '--interval', '5s', '--json'];
  const simulated = JSON.parse((await cli([...args, '--duration', `${duration}s`], { cwd: tree.root })).stdout);
  expect(simulated).toMatchObject({ peak: expect.closeTo(peak), work: expect.closeTo(work) });
  expect(limit).toBe(75);
});

test('a limit out of reach ends with 1, and no file', async () => {
  const tree = makeTree({ 'pi.xml': CONFIG });
  expect(await tune(tree, '--limit', '40')).toMatchObject({ code: 1, stderr: expect.stringContaining('No setting') });
  expect(existsSync(tree.path('tuned.xml'))).toBe(false);
});

test.each([
  [[], 'tuned.xml already exists'],
  [['--force', '-o', 'link.xml'], 'link.xml is an input'],
  [['-o', 'missing/new.xml'], 'Cannot write missing/new.xml'],
  [['--limit', '70000'], 'is not a temperature in °C'],
])('with %j it refuses, and no file changes', async (args, message) => {
  const tree = makeTree({ 'pi.xml': CONFIG, 'tuned.xml': 'mine', 'link.xml': { link: 'pi.xml' } });
  expect(await tune(tree, ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect([tree.read('pi.xml'), tree.read('tuned.xml')]).toEqual([CONFIG.trim(), 'mine']);
});
