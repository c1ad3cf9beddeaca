import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cli, eventually, start } from '../support/cli.js';
import { configOf } from '../support/config.js';
import { corpusPath } from '../support/corpus.js';
import { makeTree } from '../support/files.js';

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

/** A curve's period and a hold change when a step settles, and not where. */
const hastened = (xml) =>
  xml.replaceAll('type="curve"', 'type="curve" period="10ms"').replace(/(<control .* hold=)"\w+"/g, '$1"50ms"');

/** fancontrol's duty within 1, and thinkfan's level exactly. */
const agrees = (name, seen, wanted) =>
  name.startsWith('fancontrol') ? seen !== '' && Math.abs(seen - wanted) <= 1 : seen === wanted;

test.each(recorded.filter(({ steps }) => steps))(
  '$name does what its tool did',
  async ({ name, file, tree, steps, kicks = [], after_sigterm: left }) => {
    const machine = machineOf(tree);
    const { code, stdout: xml } = await cli(['import', file, '--root', machine.root]);
    expect(code).toBe(0);
    machine.write('imported.xml', xml);
    expect((await cli(['validate', machine.path('imported.xml'), '--root', machine.root])).code).toBe(0);

    machine.write('imported.xml', hastened(xml));
    for (const [path, text] of Object.entries(steps[0].set)) machine.write(path, text);
    const daemon = start([
      'run',
      machine.path('imported.xml'),
      '--root',
      machine.root,
      '--interval',
      '10',
      '--metrics',
      '0',
    ]);
    const url = await eventually(() => /http:\S+/.exec(daemon.stderr)[0]);
    const turns = async () => Number(/^thermanager_loop_steps_total (\d+)/m.exec(await (await fetch(url)).text())[1]);

    const shown = steps.map(() => new Set());
    for (const [index, { set, expect: outputs }] of steps.entries()) {
      // Rises first, so that the hottest reading never dips below both its old value and its new one.
      const rise = ([path, text]) => Number(text) - Number(machine.read(path)) || 0;
      for (const [path, text] of Object.entries(set).sort((a, b) => rise(b) - rise(a))) machine.write(path, text);
      // An output that should stay as it is proves nothing until the daemon has seen the step.
      const before = await turns();
      await eventually(async () => expect(await turns()).toBeGreaterThan(before + 3));
      await eventually(() => {
        const seen = Object.keys(outputs).map((path) => [path, machine.read(path)]);
        for (const [path, value] of seen) shown[index].add(`${path}=${value}`);
        expect(
          seen.filter(([path, value]) => !agrees(name, value, outputs[path])),
          `step ${index}`,
        ).toEqual([]);
      });
    }
    expect((await daemon.stop()).code).toBe(0);
    // A duty may be left higher than the other tool left it.
    for (const [path, value] of Object.entries(left)) {
      if (/pwm\d*$/.test(path)) expect(Number(machine.read(path))).toBeGreaterThanOrEqual(Number(value));
      else expect(machine.read(path)).toBe(value);
    }

    const fans = configOf(xml).resources.filter(({ fan }) => fan);
    for (const { step, path, value } of kicks) {
      const ofChannel = fans.filter(({ selector }) => path.endsWith(`/${selector.channel}`));
      if (ofChannel.length === 0) {
        expect(xml.replace(/\s+/g, ' ')).toContain(`no start pulse of ${value}`);
        continue;
      }
      expect(ofChannel.map(({ fan }) => String(fan.start))).toContain(value);
      // A pulse shows where it is above the duty that follows. It comes with the first duty that turns the fan.
      const next = steps[step + 1].expect[path];
      if (next > 0 && value > Number(next) + 1)
        expect([...shown[step], ...shown[step + 1]]).toContain(`${path}=${value}`);
    }
  },
);

test.each(recorded.filter(({ steps }) => steps))('$name imports without its machine too', async ({ file, tree }) => {
  const { code, stdout } = await cli(['import', file, '--root', makeTree().root]);
  expect(code).toBe(0);
  const machine = machineOf(tree);
  machine.write('imported.xml', stdout);
  expect((await cli(['validate', machine.path('imported.xml'), '--root', machine.root])).code).toBe(0);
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
