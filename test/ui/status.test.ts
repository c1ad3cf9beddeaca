import { expect, test } from 'vitest';
import { renderStatus } from '../../src/ui/status/status.js';
import { machineOf } from '../support/hardware.js';

test('status says which fan has stalled, and why a write has not reached another', async () => {
  const outputs = [
    { name: 'front', asked: '200', applied: '200', problem: null, stalled: true },
    { name: 'rear', asked: '255', applied: '90', problem: 'input/output error', stalled: false },
    { name: 'top', asked: '120', applied: '120', problem: null, stalled: false },
  ];
  const daemon = { pid: 7, config: '/c.xml', controls: [], lostSensors: [], haltArmed: false, outputs };
  const text = renderStatus({ ...(await machineOf({})), config: null, daemon }, 200);
  expect(text).toContain('The fan front has stalled: it does not turn at duty 200.');
  expect(text).toContain('255 on rear, which is not applied: input/output error');
  expect(text).not.toMatch(/\btop\b|rear has stalled/);
});
