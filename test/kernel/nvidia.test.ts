import { beforeAll, expect, test } from 'vitest';
import { PROJECT } from '../support/files.js';
import { expectForcedPowerOff } from './power-off.js';
import { boot, resultIn } from './lab.js';

let output;
beforeAll(async () => {
  output = await boot('6.12-amd64', 'systemd-init', { project: PROJECT, usr: '/usr' }, { SCRIPT: 'nvidia.js' });
});

test("the unit alone hides NVIDIA's device nodes from a command sensor", () => {
  expect(resultIn(output, 'plain').log).toMatch(/gpu: nvidia-smi: it exited with 9: .*No such file or directory/);
});

test('with the drop-in the nodes are made and opened, and other devices stay closed', () => {
  const { hot, cool, otherDevice, log } = resultIn(output, 'drop-in');
  expect([hot.duty, cool.duty]).toEqual([200, 100]);
  expect(log).toMatch(/gpu reads 85000/);
  expect(otherDevice).toMatch(/ttyS0.*Operation not permitted/);
});

test('under the hardened unit, a shutdown that hangs after it has stopped the daemon is forced', () => {
  expectForcedPowerOff(output);
});
