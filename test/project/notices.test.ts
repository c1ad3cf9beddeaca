// test/system/install.test.ts and test/packages/contents.test.ts check that these texts reach the packages.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { npmNotices } from '../../scripts/notices.js';
import { cli } from '../support/cli.js';
import { makeTree, PROJECT } from '../support/files.js';

const read = (path) => readFileSync(join(PROJECT, path), 'utf8');
const manifest = JSON.parse(read('package.json'));

test("the licence is MIT, in the contributors' name, and opens the notices", () => {
  expect(manifest.license).toBe('MIT');
  expect(read('LICENSE')).toMatch(/^MIT License\n\nCopyright \(c\) [\d-]+ the thermanager contributors\n/);
  expect(read('dist/NOTICES')).toContain(`thermanager is under this licence:\n\n${read('LICENSE')}`);
});

test('every dependency, and every package whose path shows in a bundle, has a notice with a text', () => {
  const bundles = readdirSync(join(PROJECT, 'dist'), { recursive: true }).filter((file) => file.endsWith('.cjs'));
  const paths = bundles.flatMap((file) => read(`dist/${file}`).match(/"node_modules\/[^"]+\.c?js"\(/g) ?? []);
  const inBundles = new Set(paths.map((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)[1]));
  expect(inBundles).toContain('semver');

  const noticed = [...read('dist/NOTICES').matchAll(/^(\S+) \S+, from npm.*\n=+\n\n[^=]{100}/gm)].map(
    ([, name]) => name,
  );
  expect([...Object.keys(manifest.dependencies), ...inBundles].filter((name) => !noticed.includes(name))).toEqual([]);
});

test('a package without a licence to pass on stops the build', () => {
  const tree = makeTree({ 'node_modules/bare/package.json': '{"name":"bare","version":"1.0.0","license":"ISC"}' });
  expect(() => npmNotices([tree.path('node_modules/bare/index.js')])).toThrow('bare is bundled, but has no licence');
});

test("an HTML report carries the whole of uPlot's licence", async () => {
  const report = makeTree().path('report.html');
  const replay = ['example-configs/raspberry-pi-trace.csv', '-c', 'example-configs/raspberry-pi.xml'];
  expect(await cli(['simulate', ...replay, '--html', report])).toMatchObject({ code: 0 });
  expect(readFileSync(report, 'utf8')).toContain(read('node_modules/uplot/LICENSE'));
});
