import { expect, test } from 'vitest';
import { liveControls } from '../../../src/core/daemon/live-status.js';
import { controlTable } from '../../../src/ui/status/config-tables.js';
import { configuration } from '../../support/engine.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const [TEMP, MAINS, KNOB] = ['/sys/temp', '/sys/online', '/sys/knob'];
const XML = `<thermanager><resources>
    <resource name="soc" type="sysfs-ro">${TEMP}</resource>
    <resource name="mains" type="sysfs-ro">${MAINS}</resource>
    <resource name="knob" type="sysfs">${KNOB}</resource>
  </resources>
  <control name="cpu" hold="10s" fall="2s"><levels resource="knob" from="0" to="2" count="3"/></control>
  ${configuration('soc', [70000, 60000, { cpu: 2 }]).replace('>', ' when="mains" is="0">')}
</thermanager>`;

const onBattery = () => fakeMachine({ [TEMP]: 75000, [MAINS]: 0, [KNOB]: 0 });
const written = ({ sysfs }) => sysfs.writes.map(([, value]) => value);

test('plugging in lets the level down after its hold, and status says why', async () => {
  const machine = onBattery();
  const daemon = await startDaemon(machine, XML);
  machine.sysfs.set(MAINS, 1);
  await pass(11);
  expect(written(machine)).toEqual(['2']);
  const reasons = controlTable(liveControls(daemon.loop.engine), []).rows.map((row) => row[2]);
  expect(reasons).toEqual(['its hold or fall: the votes are lower', 'soc: off until mains is 0 (line 7)']);
  await pass(4);
  expect(written(machine)).toEqual(['2', '1', '0']);
});

test('a restart after a crash goes on holding, though nothing votes', async () => {
  const machine = onBattery();
  const crashed = await startDaemon(machine, XML);
  machine.sysfs.set(MAINS, 1);
  await pass(5);
  await crashed.kill();
  await startDaemon(machine, XML);
  await pass(9);
  expect(new Set(written(machine))).toEqual(new Set(['2']));
  await pass(4);
  expect(written(machine).slice(-2)).toEqual(['1', '0']);
});

test('a start at which only the condition can be read fails, and names the sensor alone', async () => {
  const daemon = await startDaemon(fakeMachine({ [MAINS]: 0, [KNOB]: 0 }), XML);
  await pass(12);
  expect(daemon.outcome.message).toMatch(/^No sensor of .* can be read\.\nsoc: [^\n]*$/);
});
