import { expect, test } from 'vitest';
import { boardFiles, CAP, DUTY, POLICY, TEMP } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const CONFIG = `<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="soc"/>
    <resource name="cpu" type="cpufreq">${POLICY}</resource>
    <resource name="fan" type="pwm" chip="nct6775" channel="pwm1"/>
  </resources>
  <control name="fan"><levels resource="fan" from="100" to="255" count="9"/></control>
  <control name="cpu"><levels resource="cpu" from="2000000" to="400000" count="9"/></control>
  <governor sensor="soc" type="adaptive" limit="90000"><actor control="fan"/><actor control="cpu"/></governor>
</thermanager>`;
const [COLD, HOT] = [30_000, 99_000];
const FULL_COOLING = ['400000', '255'];

const coolingOf = ({ sysfs }) => [sysfs.get(CAP), sysfs.get(DUTY)];

test('a reading that comes just after a step, as a slow sensor’s does, is acted on within a period', async () => {
  const machine = fakeMachine(boardFiles(COLD));
  machine.sysfs.fault = (operation, path) => (operation === 'read' && path === TEMP ? 60 : undefined);
  const daemon = await startDaemon(machine, CONFIG);
  await pass(60);
  while (machine.sysfs.pendingReads[TEMP] === 0) await pass(0.01);
  machine.sysfs.set(TEMP, HOT);
  await pass(0.3);
  expect(coolingOf(machine)).toEqual(FULL_COOLING);
  await daemon.stop();
});

test('a crash under heat takes no cooling away, and a cool machine gets its speed back', async () => {
  const machine = fakeMachine(boardFiles(90_200));
  const first = await startDaemon(machine, CONFIG);
  await pass(31);
  await first.kill();
  machine.sysfs.writes.length = 0;
  const second = await startDaemon(machine, CONFIG);
  await pass(20);
  expect(
    [CAP, DUTY].map((path) => [...new Set([...machine.sysfs.writesTo(path), machine.sysfs.get(path)])].join()),
  ).toEqual(FULL_COOLING);
  machine.sysfs.set(TEMP, COLD);
  await pass(120);
  expect(coolingOf(machine)).toEqual(['2000000', '100']);
  await second.stop();
});
