import { expect, test } from 'vitest';
import { PROJECT } from '../support/files.js';
import { boot } from './lab.js';

test.each([
  ['systemd, from the hardened unit', 'systemd-init', { usr: '/usr' }],
  ["busybox's init", 'busybox-init', {}],
])('a shutdown that hangs after it has stopped the daemon is forced, under %s', async (_, init, shares) => {
  const output = await boot('6.12-amd64', init, { project: PROJECT, ...shares }, { SCRIPT: 'hung-shutdown.js' });
  expect(output).toMatch(/STOP HANGS, DAEMONS LEFT: 0[^]*reboot: Power down/);
  // What hangs ignores SIGTERM too, so only the last stage can end it before systemd's own time runs out.
  expect(output).not.toMatch(/HARDWARE PROTECTION|GUEST GAVE UP|systemd-shutdown\[1\]: Powering off/);
});
