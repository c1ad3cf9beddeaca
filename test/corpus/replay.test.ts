import { readFileSync } from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { describe, expect, test } from 'vitest';
import { cli, jsonLines } from '../support/cli.js';
import { corpusPath, corpusTable } from '../support/corpus.js';

const WRITTEN_TYPES = ['sysfs', 'cpufreq', 'echo', 'intent'];
const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '$',
  parseTagValue: false,
  alwaysCreateTextNode: true,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

/** Works out the writes for a list of level changes from the XML alone, with none of the project's code. */
function expectedWrites(xml, changes) {
  const root = Object.entries(parser.parse(xml)).find(([name]) => !name.startsWith('?'))[1][0];
  const resources = root.resources.flatMap(({ resource = [] }) => resource);
  const lastPassed = new Map();

  function write(name, value) {
    const resource = resources.find(({ $name }) => $name === name);
    switch (resource?.$type) {
      case 'union':
        return (resource.resource ?? []).flatMap(({ $name }) => write($name, value));
      case 'alias':
        return write(resource.$resource, value);
      case 'deadband':
        if (Math.abs(parseInt(value) - lastPassed.get(name)) <= Number(resource.$size)) return [];
        lastPassed.set(name, parseInt(value));
        return write(resource.$resource, value);
      default:
        return WRITTEN_TYPES.includes(resource?.$type) ? [`${name}=${value}`] : [];
    }
  }

  return changes.map(({ control, to }) =>
    (root.control.find(({ $name }) => $name === control).mitigation ?? [])
      .filter(({ $level }) => ($level === 'off' ? 0 : parseInt($level)) === to)
      .flatMap(({ value = [] }) => value)
      .flatMap((value) => write(value.$resource, value['#text'] ?? '')),
  );
}

/** Each level change, with the writes that follow it. */
function changesOf(events) {
  const changes = [];
  for (const event of events) {
    if (event.event === 'level') changes.push({ ...event, writes: [] });
    if (event.event === 'write') changes.at(-1).writes.push(`${event.resource}=${event.value}`);
  }
  return changes;
}

describe('simulate on the replay cases', () => {
  const cases = corpusTable('replay/index.tsv', '\t').map(({ config }) => config.replace(/\.xml$/, ''));

  test('there are 101', () => expect(cases).toHaveLength(101));

  test.each(cases)('%s', async (name) => {
    const config = corpusPath('configs', `${name}.xml`);
    const trace = corpusPath('replay', `${name}.trace.csv`);
    const { code, stdout, stderr } = await cli(['simulate', trace, '-c', config, '--format', 'jsonl']);
    expect(code, stderr).toBe(0);
    expect(stderr).not.toMatch(/converted to|Warning: column|Skipped/);

    const changes = changesOf(jsonLines(stdout));
    const expected = corpusTable(`replay/${name}.levels.csv`, ',');
    expect(changes.map(({ t, control, to }) => `${t},${control},${to}`).sort()).toEqual(
      expected.map(({ time, control, level }) => `${time},${control},${level}`).sort(),
    );
    expect(changes.map(({ writes }) => writes)).toEqual(expectedWrites(readFileSync(config, 'utf8'), changes));
  });
});
