import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { locate } from '../../src/core/devices/locate.js';
import { RealSysfs } from '../../src/core/system/linux/real-sysfs.js';
import { cli, eventually, start } from '../support/cli.js';
import { configOf } from '../support/config.js';
import { corpusPath } from '../support/corpus.js';
import { makeTree } from '../support/files.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

const filesOf = (tool) => readdirSync(corpusPath('peers', tool)).map((name) => `${tool}/${name}`);
const recorded = ['fancontrol', 'thinkfan']
  .flatMap(filesOf)
  .filter((name) => !name.endsWith('.json'))
  .map((name) => {
    const answer = readFileSync(corpusPath('peers', name.replace(/\.\w+$/, '.answer.json')), 'utf8');
    return { name, file: corpusPath('peers', name), ...JSON.parse(answer) };
  });

function machineOf({ files, links }) {
  return makeTree({ ...files, ...Object.fromEntries(Object.entries(links).map(([path, link]) => [path, { link }])) });
}

/** In milliseconds. Time is counted in the daemon's own polls, so that a busy machine fails nothing. */
const [INTERVAL, PROMPT, PULSE] = [10, 600, 1000];

/** fancontrol's duty within 1, and thinkfan's level exactly. */
const agrees = (name, seen, wanted) =>
  name.startsWith('fancontrol') ? seen !== '' && Math.abs(seen - wanted) <= 1 : seen === wanted;

/** Imports with the devices under `root`, and validates the result on the machine. */
async function importTo(machine, file, root, onEnd) {
  const { code, stdout: xml } = await cli(['import', file, '--root', root], { onEnd });
  expect(code).toBe(0);
  machine.write('imported.xml', xml);
  expect((await cli(['validate', machine.path('imported.xml'), '--root', machine.root], { onEnd })).code).toBe(0);
  return configOf(xml);
}

/** The `start` of the fan that the tree has at this path. */
function startOf({ resources }, machine, path) {
  const sysfs = new RealSysfs(machine.root);
  const isIt = ({ fan, selector }) => fan && sysfs.realPath(locate(sysfs, selector).writePath) === path;
  return String(resources.find(isIt)?.fan.start);
}

/** Plays the steps to the daemon. Gives, for each, the `[path, value]` pairs that were seen on the way to its answer. */
async function play(name, steps, machine, config, polls) {
  const hold = Math.max(...[...config.controlByName.values()].map(({ hold = 0 }) => hold)) * 1000;
  expect(hold).toBeLessThanOrEqual(1000);
  const starts = new Map(Object.keys(steps[0].expect).map((path) => [path, startOf(config, machine, path)]));
  const detours = steps.map(() => []);
  for (const [index, { set, expect: outputs }] of steps.entries()) {
    // Rises first, so that the hottest reading never dips below both its old value and its new one.
    const rise = ([path, text]) => Number(text) - Number(machine.read(path)) || 0;
    for (const [path, text] of Object.entries(set).sort((a, b) => rise(b) - rise(a))) machine.write(path, text);
    const before = await polls();
    for (;;) {
      await pause(2 * INTERVAL);
      const passed = (await polls()) - before;
      const seen = Object.keys(outputs).map((path) => [path, machine.read(path)]);
      const wrong = seen.filter(([path, value]) => !agrees(name, value, outputs[path]));
      detours[index].push(...wrong);
      // An output that should stay as it is proves nothing until the daemon has seen the step.
      if (wrong.length === 0 && passed > 3) break;
      const isPulsing = wrong.some(([path, value]) => value === starts.get(path));
      const patience = PROMPT + Math.max(hold, isPulsing || index === 0 ? PULSE : 0);
      if (passed * INTERVAL > patience) expect(wrong, `step ${index}`).toEqual([]);
    }
  }
  return detours;
}

const withSteps = recorded.filter(({ steps }) => steps);

test.concurrent.for(withSteps)(
  '$name, as it is imported, promptly does what its tool did',
  STARTS_DAEMON,
  async ({ name, file, tree, steps, kicks = [], after_sigterm: left }, { onTestFinished: onEnd }) => {
    const machine = machineOf(tree);
    const config = await importTo(machine, file, machine.root, onEnd);
    for (const [path, text] of Object.entries(steps[0].set)) machine.write(path, text);
    const flags = ['--root', machine.root, '--interval', String(INTERVAL), '--metrics', '0'];
    const daemon = start(['run', machine.path('imported.xml'), ...flags], { onEnd });
    const url = await eventually(() => /http:\S+/.exec(daemon.stderr)[0]);
    const polls = async () => Number(/^thermanager_loop_steps_total (\d+)/m.exec(await (await fetch(url)).text())[1]);
    await eventually(async () => expect(await polls()).toBeGreaterThan(0));

    const detours = await play(name, steps, machine, config, polls);
    expect((await daemon.stop()).code).toBe(0);
    // A duty may be left higher than the other tool left it.
    for (const [path, value] of Object.entries(left)) {
      if (/pwm\d*$/.test(path)) expect(Number(machine.read(path))).toBeGreaterThanOrEqual(Number(value));
      else expect(machine.read(path)).toBe(value);
    }
    if (!name.startsWith('fancontrol')) return;

    // Our pulse comes with the first duty that turns the fan, which may be a step after fancontrol's.
    for (const { step, path, value } of kicks) {
      expect(startOf(config, machine, path)).toBe(value);
      const next = steps[step + 1].expect[path];
      if (next > 0 && value > Number(next) + 1)
        expect([...detours[step], ...detours[step + 1]]).toContainEqual([path, value]);
    }
    // Nothing else is ever written: a file holds the last step's duty, or is empty in the middle of a write.
    const isKick = (index, path, value) =>
      kicks.some((kick) => kick.path === path && kick.value === value && [index - 1, index].includes(kick.step));
    const strays = detours.flatMap((seen, index) =>
      seen
        .filter(([path, value]) => index > 0 && value !== '' && !agrees(name, value, steps[index - 1].expect[path]))
        .filter(([path, value]) => !isKick(index, path, value))
        .map(([path, value]) => `step ${index}: ${path} = ${value}`),
    );
    expect([...new Set(strays)]).toEqual([]);
  },
);

test.concurrent.for(withSteps)('$name imports without its machine too', async ({ file, tree }, { onTestFinished }) => {
  await importTo(machineOf(tree), file, makeTree().root, onTestFinished);
});

test.each(recorded.filter(({ steps }) => !steps))('$name is refused, with its line', async ({ file, tree }) => {
  const result = await cli(['import', file, '--root', machineOf(tree).root]);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/:\d+: /) });
});

test.each(filesOf('fan2go'))('%s gives a valid config, unless it is a template or for a fork', async (name) => {
  const tree = makeTree();
  const { code, stderr } = await cli([
    'import',
    corpusPath('peers', name),
    '--root',
    tree.root,
    '-o',
    tree.path('new.xml'),
  ]);
  const cause = /template|fork/.exec(name)?.[0];
  expect(code).toBe(cause ? 2 : 0);
  if (cause) expect(stderr).toMatch(new RegExp(`:\\d+: .*${cause}`));
  else expect((await cli(['validate', tree.path('new.xml')])).code).toBe(0);
});
