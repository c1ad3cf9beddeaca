// Under systemd, this is how the guests of nvidia.test.ts and static-service.test.ts end.
import { test } from 'vitest';
import { PROJECT } from '../support/files.js';
import { expectForcedPowerOff } from './power-off.js';
import { boot } from './lab.js';

test.each([
  ['thermanager', { project: PROJECT }, { SCRIPT: 'hung-shutdown.js' }],
  ['thermanagerd', {}, { SCRIPT: 'halt.sh', HANG: 1 }],
])("a shutdown that hangs after busybox's init has stopped %s is forced", async (_, shares, variables) => {
  expectForcedPowerOff(await boot('6.12-amd64', 'busybox-init', shares, variables));
});
