import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { temporaryFile } from '../support/files.js';
import { TOOL_LOGS } from '../support/tool-logs.js';

const fileOf = (name) => temporaryFile('tool.log', TOOL_LOGS.find((log) => log.name === name).text);

test('--columns needs no config, and says what each column is', async () => {
  const { code, stdout } = await cli(['simulate', fileOf('tegrastats'), '--columns']);
  expect(code).toBe(0);
  expect(stdout).toContain('tegrastats, 3 rows over 4 s');
  expect(stdout).toMatch(/cpu +temperature +°C +48 +71/);
});

test('--columns works before --step is given, but lets no assertion pass untried', async () => {
  const args = ['simulate', fileOf('turbostat'), '--columns'];
  const { stdout, stderr } = await cli([...args, '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ format: 'turbostat', rows: null });
  expect(stderr).toContain('--step');
  expect((await cli([...args, '--assert-no-halt'])).code).toBe(2);
});

test('one message has every missing flag, and they work as given', async () => {
  const log = temporaryFile('log.csv', 'fan,room temp limit,cpu temp\n900,20,150\n900,20,160\n950,20,170\n');
  const args = ['simulate', log, '-c', 'example-configs/raspberry-pi.xml', '--json'];
  const { code, stderr } = await cli(args);
  expect(code).toBe(2);
  expect(stderr).toContain("--step 1s --map 'soc=cpu temp' --unit soc=F");
  expect((await cli([...args, '--step', '1s', '--map', 'soc=cpu temp', '--unit', 'soc=F'])).code).toBe(0);
});
