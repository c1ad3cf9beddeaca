import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { configOf } from '../support/config.js';
import { makeTree, PROJECT } from '../support/files.js';
import { chipFiles, imported } from '../support/import.js';

const FANCONTROL = `INTERVAL=1
DEVPATH=hwmon0=devices/platform/io.656
DEVNAME=hwmon0=io
FCTEMPS=hwmon0/pwm1=hwmon0/temp1_input
FCFANS=hwmon0/pwm1=hwmon0/fan1_input
MINTEMP=hwmon0/pwm1=40
MAXTEMP=hwmon0/pwm1=70
MINSTART=hwmon0/pwm1=120
MINSTOP=hwmon0/pwm1=60
MAXPWM=170
`;

const machine = (more = {}) =>
  makeTree({
    ...chipFiles(0, 'io', 'platform/io.656', { temp1_input: 45_000, fan1_input: 900, pwm1: 128, pwm1_enable: 2 }),
    '/etc/fancontrol': FANCONTROL,
    ...more,
  });
const importIn = ({ root }, args, options = {}) => cli(['import', ...args, '--root', '.'], { cwd: root, ...options });

test('writes a config that validates, lists what differs, and replaces a file only with --force', async () => {
  const tree = machine();
  const args = ['etc/fancontrol', '-o', 'new.xml'];
  const { code, stdout, stderr } = await importIn(tree, args);
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/^etc\/fancontrol:10: fancontrol ignores "MAXPWM=170"[^]*validate new.xml --root \./);
  expect(tree.read('new.xml')).toContain('Line 10: fancontrol ignores "MAXPWM=170"');
  expect((await cli(['validate', tree.path('new.xml'), '--strict', '--root', tree.root])).code).toBe(0);

  tree.write('new.xml', 'mine');
  expect(await importIn(tree, args)).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
  expect(await importIn(tree, [...args, '--force', '--from', 'thinkfan'])).toMatchObject({ code: 2 });
  expect(tree.read('new.xml')).toBe('mine');
  expect((await importIn(tree, [...args, '--force'])).code).toBe(0);
  expect(tree.read('new.xml')).toContain('<thermanager>');
  expect((await importIn(tree, ['etc/fancontrol', '-o', 'etc/fancontrol', '--force'])).code).toBe(2);
});

test('stdin in UTF-16 with CRLF gives the same config', async () => {
  const tree = machine();
  const input = Buffer.from(`\uFEFF${FANCONTROL.replaceAll('\n', '\r\n')}`, 'utf16le');
  const [plain, piped] = await Promise.all([importIn(tree, ['etc/fancontrol']), importIn(tree, ['-'], { input })]);
  expect(piped).toMatchObject({ code: 0, stdout: plain.stdout.replace('etc/fancontrol', 'stdin') });
});

test('a file over the limit is refused', async () => {
  const result = await importIn(machine({ big: FANCONTROL.padEnd(256 * 1024 + 1, '#') }), ['big']);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('larger than 256 KiB') });
});

test('text from the file stays text, in the XML and on the terminal', async () => {
  const text = `${FANCONTROL}x --> <halt/> <!-- \x1b[2J \x9b \u202e ---\nthermanager-ignore-file no-effect\n`;
  const { code, stdout, stderr } = await importIn(machine({ odd: text.replaceAll('=io\n', '=a"<b>&\n') }), ['odd']);
  expect(code).toBe(0);
  const { root, resources } = configOf(stdout);
  expect(root.children.map(({ name }) => name)).toEqual(['resources', 'control', 'governor']);
  expect(resources[0].selector.chip).toBe('a"<b>&');
  for (const character of ['\x1b', '\x9b', '\u202e']) expect(stdout + stderr).not.toContain(character);
});

const bomb = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`).join('\n');

test.each([
  ["thermald's XML", '<?xml version="1.0"?>\n<ThermalConfiguration/>', /:2: This is thermald's XML/],
  ["Android's JSON", '{"Sensors": [{"Name": "skin", "HotThreshold": []}]}', /Android's thermal HAL/],
  ['a template', '# {{ managed }}\ncurves:\n  - id: {{ name }}', /:3: This is an unrendered template/],
  ['our own config', '<thermanager></thermanager>', /thermanager config already/],
  ['nothing', '# only this\n', /empty/],
  ['prose', 'Dear fan', /no config that import knows/],
  ['broken YAML', 'curves:\n  - id: "a\n', /no valid YAML/],
  ['an alias bomb', `curves: &a0 [x]\n${bomb}`, /With its aliases/],
  ['an alias of itself', 'curves: &a [*a]', /contains itself/],
  ['deep nesting', `curves: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, /old.conf:1: /],
  ['a flood of other lines', FANCONTROL + 'x\n'.repeat(100_000), /more than 2000 things/],
  ['a control character in a path', 'hwmon /t/\x07\n(0, 0, 50)', /:1: .* control character/],
])('%s is refused for what it is', (_, text, cause) => {
  expect(() => imported(text)).toThrow(cause);
});

test('init points to import', async () => {
  const { root } = machine();
  const { stderr } = await cli(['init', '--root', root]);
  expect(stderr).toContain(`thermanager import ${root}/etc/fancontrol --root ${root}`);
});

test('no other command carries the YAML library', () => {
  const hasYaml = (command) =>
    readFileSync(join(PROJECT, `dist/commands/${command}.cjs`), 'utf8').includes('tag:yaml.org');
  expect(['import', 'init', 'run', 'validate'].filter(hasYaml)).toEqual(['import']);
});
