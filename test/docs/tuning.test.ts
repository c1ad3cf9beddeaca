import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startDemoBoard } from '../../src/cli/demo.js';
import { lintSource } from '../../src/core/lint/lint.js';
import { loadPlant, runClosedLoop } from '../../src/core/sim/plant/index.js';
import { checkPlant } from '../../src/core/sim/plant/load.js';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree, PROJECT } from '../support/files.js';
import { board, csvOf, example, exercise } from '../support/plants.js';

const blocks = (page, language) =>
  [...readFileSync(join(PROJECT, 'docs', page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);

const commandsIn = (block) =>
  block
    .trim()
    .split('\n')
    .map((line) => line.replace(/\s+#.*|^(sudo )?thermanager /g, '').split(' '));

/** Twenty minutes of a device, under the header that the recorder wrote. */
function longRecording(header) {
  const byUnit = { '%': 'load', MHz: ({ mhz }) => mhz * 1.2, pwm: 'pwm', rpm: ({ pwm }) => pwm * 20 };
  const contentOf = (name) => byUnit[/\[(.*)\]/.exec(name)?.[1]] ?? (({ celsius }) => Math.round(celsius * 1000));
  const columns = header.split(',').map((name) => [name, name === 'time' ? 't' : contentOf(name)]);
  const fans = [{ name: 'fan', from: 'case', to: 'ambient', resistance: 6.5 }];
  return csvOf(exercise(board({ fans })), Object.fromEntries(columns));
}

test("the guide's commands lead from a recording to a running daemon", async () => {
  const demo = startDemoBoard();
  onTestFinished(demo.stop);
  const home = makeTree();
  const options = { cwd: home.root };
  const onBoard = ['--root', demo.root];
  const extras = { init: onBoard, thermonitor: [...onBoard, '--count', '1'], tune: ['--quick'] };
  const commands = commandsIn(blocks('tuning.md', 'sh')[0]);
  expect(commands.map(([name]) => name).join()).toBe('init,thermonitor,fit,tune,simulate,validate,run');

  for (const args of commands.slice(0, -1)) {
    const { code, stderr } = await cli([...args, ...(extras[args[0]] ?? [])], options);
    expect(code, `${args.join(' ')}\n${stderr}`).toBe(0);
    if (args[0] === 'thermonitor')
      home.write('recording.csv', longRecording(home.read('recording.csv').split('\n')[0]));
  }

  const daemon = start([...commands.at(-1), ...onBoard, '--format', 'jsonl'], options);
  await eventually(() => expect(daemon.events().map(({ cause }) => cause?.governor)).toContain('pid'));
  expect((await daemon.stop()).code).toBe(0);
});

test("the guide's plant is valid", () => {
  expect(checkPlant(JSON.parse(blocks('plants.md', 'json')[0]), 'plants.md').nodes).toHaveLength(2);
});

test('each governor example is free of findings, and runs on the plant that the reference names', () => {
  const page = readFileSync(join(PROJECT, 'docs/governors.md'), 'utf8');
  const rows = [...page.matchAll(/example-configs\/([\w-]+)\.xml\) +\| `([\w-]+)`/g)];
  expect(rows).toHaveLength(9);
  for (const [, name, plant] of rows) {
    const config = example(name);
    expect(lintSource(config.source).findings, name).toEqual([]);
    const { halted, levelChanges } = runClosedLoop(config, loadPlant(plant));
    expect([halted, levelChanges > 0], name).toEqual([false, true]);
  }
});
