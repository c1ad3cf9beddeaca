// thermanagerd under systemd, as far as the tests of its package leave it untried.
import { beforeAll, expect, test } from 'vitest';
import { PROJECT } from '../support/files.js';
import { expectForcedPowerOff } from './power-off.js';
import { boot, resultIn } from './lab.js';

let output;
beforeAll(async () => {
  output = await boot('6.12-amd64', 'systemd-init', { project: PROJECT, usr: '/usr' }, { SCRIPT: 'static-service.js' });
});

test('systemctl reload applies an edited config in the same process, and the journal has priorities', () => {
  const { notices, ...seen } = resultIn(output, 'reload');
  expect(seen).toMatchObject({ status: 0, samePid: true, settings: { duty: 210 } });
  expect(notices).toMatch(/^cpu starts at level 1/m);
  expect(notices).not.toMatch(/fan = 200/);
});

test('the watchdog leaves a live thermanagerd alone, and has one that stands still restarted', () => {
  expect(resultIn(output, 'watchdog')).toMatchObject({ restartsWhileWell: 0, settings: { duty: 210, mode: 1 } });
});

test('its backup timer leaves the sandbox, outlasts the kills, and forces a shutdown that hangs', () => {
  expectForcedPowerOff(output);
});
