import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { KINDS } from '../src/core/devices/kinds/index.js';
import { PROJECT } from './support/files.js';

const SOURCE = join(PROJECT, 'src');
const texts = new Map(
  readdirSync(SOURCE, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => [file, readFileSync(join(SOURCE, file), 'utf8')]),
);
const filesMatching = (pattern) => [...texts].filter(([, text]) => pattern.test(text)).map(([file]) => file);

test.each(KINDS.map(({ type }) => type))('only its own file names the type %s', (type) => {
  // "halt" is the name of an event too.
  const pattern = type === 'halt' ? /type(:| [!=]==) 'halt'/ : new RegExp(`'${type}'`);
  expect(filesMatching(pattern)).toEqual([`core/devices/kinds/${type}.ts`]);
});

test("no code outside a driver's file compares with its name", () => {
  const names = /'(thinkpad|amdgpu|nouveau|pwmfan|dell_smm|intel_powerclamp|x86_pkg_temp|Processor)'/;
  expect(filesMatching(names).filter((file) => !file.startsWith('core/devices/drivers/'))).toEqual([]);
});

test('every file of the core is in a folder, where the layer rules reach it', () => {
  expect([...texts.keys()].filter((file) => dirname(file) === 'core')).toEqual([]);
});

test('no files import each other in a circle', () => {
  const importsOf = (file) =>
    [...texts.get(file).matchAll(/from '(\.[^']*)\.js'/g)]
      .map(([, path]) => join(dirname(file), `${path}.ts`))
      .filter((path) => texts.has(path));
  const done = new Set();
  const circles = [];
  const visit = (file, trail) => {
    if (trail.includes(file)) return circles.push([...trail.slice(trail.indexOf(file)), file].join(' > '));
    if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const file of texts.keys()) visit(file, []);
  expect(circles).toEqual([]);
});
