/** @module-tag daemon */
import { readFileSync } from 'node:fs';
import { normalize } from 'node:path';
import { expect, test } from 'vitest';
import { readSource } from '../../src/core/config/file.js';
import { parseXml } from '../../src/core/text/xml.js';
import { eventually, start } from '../support/cli.js';
import { corpusPath, corpusTable } from '../support/corpus.js';
import { makeTree } from '../support/files.js';
import { IS_EMULATED } from '../support/thermanagerd.js';

const CANNOT_LOAD = ['xml-syntax', 'schema', 'unknown-control', 'unknown-sensor'];
// Emulation is ten times slower, so it gets a fifth of them.
const oneIn = (count) => (_, index) => index % (IS_EMULATED ? 5 * count : count) === 0;
const findings = Object.entries(JSON.parse(readFileSync(corpusPath('findings.json'), 'utf8'))).filter(oneIn(1));
const sample = corpusTable('replay/index.tsv', '\t').filter(oneIn(8));

test.concurrent.for(findings)(
  '%s is refused only if it cannot load',
  async ([name, known], { onTestFinished: onEnd }) => {
    const daemon = start(['run', corpusPath('configs', name), '--root', makeTree().root], { onEnd });
    const cannotLoad = known.some(({ code }) => CANNOT_LOAD.includes(code));
    // One that loads gets as far as finding that the empty tree has no sensors.
    await eventually(() => expect(daemon.stderr).toMatch(cannotLoad ? /cannot load/ : /No sensor has a reading yet/));
    expect((await (cannotLoad ? daemon.finished : daemon.stop())).code).toBe(cannotLoad ? 2 : 0);
  },
);

/** Reads the bare XML, so that what is expected does not come from the code under test. */
function describeConfig(file) {
  const sections = parseXml(readSource(file).text).children;
  const firstOfEach = (elements) => new Map(elements.toReversed().map((element) => [element.attributes.name, element]));
  const resources = firstOfEach(
    sections.filter(({ name }) => name === 'resources').flatMap(({ children }) => children),
  );
  const filesBehind = (name) => {
    const { attributes = {}, text, children } = resources.get(name) ?? {};
    if (attributes.type === 'alias') return filesBehind(attributes.resource);
    if (attributes.type === 'union') return children.flatMap((member) => filesBehind(member.attributes.name));
    return { sysfs: [text], cpufreq: [`${text}/scaling_max_freq`] }[attributes.type] ?? [];
  };
  const controls = [...firstOfEach(sections.filter(({ name }) => name === 'control'))];
  const writes = controls.flatMap(([control, { children }]) =>
    children.flatMap(({ attributes: { level }, children: values }) =>
      values.flatMap(({ attributes, text }) =>
        filesBehind(attributes.resource).map((path) => ({ control, level: level === 'off' ? '0' : level, path, text })),
      ),
    ),
  );
  const sensorFile = (name, reading) => {
    const { attributes, text } = resources.get(name);
    const path = text + ({ tz: '/temp', cpufreq: '/scaling_cur_freq' }[attributes.type] ?? '');
    return [path, attributes.type === 'msm-adc' ? `Result:${reading} Raw:7c3f\n` : `${reading}\n`];
  };
  return { writes, sensorFile };
}

test.concurrent.for(sample)(
  '$config drives a tree as its replay says',
  async ({ config }, { onTestFinished: onEnd }) => {
    const file = corpusPath('configs', config);
    const [trace, changes] = ['trace', 'levels'].map((kind) =>
      corpusTable(`replay/${config.replace('.xml', '')}.${kind}.csv`, ','),
    );
    const { writes, sensorFile } = describeConfig(file);
    const sensors = Object.keys(trace[0]).slice(1);
    const tree = makeTree();
    const put = (path, text) => {
      // A path may pass through a directory and back out.
      if (path.includes('/..')) tree.write(`${path.split('/..')[0]}/.keep`, '');
      tree.write(path, text);
    };
    for (const { path } of writes) put(path, 'untouched');
    for (const name of sensors) put(...sensorFile(name, trace[0][name]));

    const daemon = start(['run', file, '--root', tree.root, '--interval', '10', '--metrics', '0'], { onEnd });
    const url = await eventually(() => /http:\S+/.exec(daemon.stderr)[0]);
    const feed = async (row, names) => {
      for (const name of names) put(...sensorFile(name, row[name]));
      const seen = names.map((name) => `thermanager_sensor_reading{sensor="${name}"} ${row[name]}`);
      await eventually(async () =>
        expect((await (await fetch(url)).text()).split('\n')).toEqual(expect.arrayContaining(seen)),
      );
    };

    // Where two controls share a file, what it holds depends on the order in which a row's files were replaced.
    const unshared = writes.filter((write) =>
      writes.every(({ path, control }) => normalize(path) !== normalize(write.path) || control === write.control),
    );
    const levels = new Map();
    let filesChecked = 0;
    for (const [index, row] of trace.entries()) {
      // Rises first, so that a union never dips below both its old reading and its new one.
      const change = (name) => row[name] - (trace[index - 1] ?? row)[name];
      await feed(
        row,
        sensors.filter((name) => change(name) > 0),
      );
      await feed(
        row,
        sensors.filter((name) => change(name) < 0),
      );
      for (const { control, level } of changes.filter(({ time }) => time === row.time)) levels.set(control, level);

      const inForce = unshared.filter(({ control, level, text }) => levels.get(control) === level && text !== '');
      const expected = Object.fromEntries(inForce.map(({ path, text }) => [normalize(path), text]));
      await eventually(() =>
        expect(Object.fromEntries(Object.keys(expected).map((path) => [path, tree.read(path)]))).toEqual(expected),
      );
      filesChecked += inForce.length;
    }
    expect(filesChecked).toBeGreaterThan(0);
    expect((await daemon.stop()).code).toBe(0);
  },
);
