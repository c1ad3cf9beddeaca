import { expect, test } from 'vitest';
import { boardConfig } from '../../support/board.js';
import { drillMachine, runDrill } from '../../support/drill.js';
import { pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

test.each([
  ['bang-bang', 'trigger="80000" clear="70000">', 75000],
  ['curve', '><point at="70000" level="0"/><point at="80000" level="1"/>', 60000],
  ['pid', 'target="80000" kp="0.001">', -Infinity],
])('it stays below a %s governor that asks for a shutdown', async (type, settings, highest) => {
  const xml = boardConfig({
    resources: '<resource name="bye" type="intent">android.intent.action.ACTION_REQUEST_SHUTDOWN</resource>',
    rest: `<control name="bye"><mitigation level="0"/><mitigation level="1"><value resource="bye"/></mitigation></control>
      <governor sensor="soc" type="${type}" ${settings}<actor control="bye"/></governor>`,
  });
  const machine = drillMachine();
  await startDaemon(machine, xml);
  await pass(1);
  const { skipped } = await runDrill(machine, xml);
  expect(Math.max(...machine.zone.emulations)).toBe(highest);
  expect(skipped).toContainEqual({ name: 'soc trigger 85 °C', reason: expect.stringContaining('stops the machine') });
});
