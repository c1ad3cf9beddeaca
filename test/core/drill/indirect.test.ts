import { expect, test } from 'vitest';
import { boardConfig, CHIP, ZONE } from '../../support/board.js';
import { drillMachine, EMUL, runDrill } from '../../support/drill.js';
import { pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

test.each([
  ['bang-bang', 'trigger="80000" clear="70000">', 75000],
  ['curve', '><point at="70000" level="0"/><point at="80000" level="1"/>', 68000],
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

test.each([
  ['works', true],
  ['has frozen', false],
])('where the kernel drives the same fan, it tells that a daemon %s', async (_, works) => {
  const state = '/sys/class/thermal/cooling_device0/cur_state';
  const machine = drillMachine({
    [state]: 0,
    [state.replace('cur', 'max')]: 1,
    [state.replace('cur_state', 'type')]: 'gpio-fan',
  });
  const emulate = machine.sysfs.drivers[EMUL];
  machine.sysfs.drivers[EMUL] = (text) => (machine.sysfs.set(state, Number(text >= 60000)), emulate(text));
  const xml = `<thermanager><resources><resource name="soc" type="tz">${ZONE}</resource>
    <resource name="fan" type="cooling-device" device="gpio-fan"/></resources>
    <control name="fan"><levels resource="fan" from="0" to="1" count="2"/></control>
    <configuration sensor="soc"><threshold><mitigation name="fan" level="0"/></threshold>
    <threshold trigger="60000" clear="55000"><mitigation name="fan" level="1"/></threshold></configuration></thermanager>`;
  const daemon = await startDaemon(machine, xml);
  await pass(1);
  if (!works) await daemon.kill();
  const { ok, steps } = await runDrill(machine, xml);
  expect([ok, steps[0].seen.fan, steps[0].wrong]).toEqual([works, '1', works ? [] : ["the daemon's level of fan"]]);
});

test.each([
  ['stands', 0, false],
  ['turns', 900, true],
])('where a stall halts and the fan %s, nothing powers off', async (_, rpm, isDrilled) => {
  const xml = boardConfig({
    fan: 'tach="fan1"',
    resources: '<resource name="stuck" type="stalled" resource="fan"/>',
    rest: `<configuration sensor="stuck">
      <threshold trigger="1" clear="0"><mitigation name="cpu" level="3"/></threshold></configuration>`,
  })
    .replace('delay="5"', 'delay="0"')
    .replace('from="100" to="255" count="2"', 'off="auto" from="200" to="255" count="2"');
  const machine = drillMachine({ [`${CHIP}/fan1_input`]: rpm });
  const daemon = await startDaemon(machine, xml);
  await pass(1);
  const { ok, skipped } = await runDrill(machine, xml);
  expect([daemon.eventsOf('halt'), ok]).toEqual([[], isDrilled]);
  expect(skipped.some(({ reason }) => /stuck/.test(reason))).toBe(!isDrilled);
});
