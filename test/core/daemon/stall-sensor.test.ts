import { expect, test } from 'vitest';
import { Engine } from '../../../src/core/engine/engine.js';
import { configOf } from '../../support/config.js';
import { findingsIn } from '../../support/lint.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const CHIP = '/sys/class/hwmon/hwmon0';
const files = () => ({ [`${CHIP}/name`]: 'nct6798', [`${CHIP}/pwm1`]: '90', [`${CHIP}/pwm2`]: '90', '/heat': '40000' });
const config = (rest = '') => `<thermanager>
  <resources>
    <resource name="heat" type="sysfs-ro">/heat</resource>
    <resource name="front" type="pwm" chip="nct6798" channel="pwm1"/>
    <resource name="rear" type="pwm" chip="nct6798" channel="pwm2"/>
    <resource name="fans" type="union"><resource name="front"/><resource name="rear"/></resource>
    <resource name="stuck" type="stalled" resource="fans"/>
  </resources>
  <control name="alarm"><mitigation level="0"/><mitigation level="1"/></control>
  <configuration sensor="stuck">
    <threshold><mitigation name="alarm" level="0"/></threshold>
    <threshold trigger="1" clear="0"><mitigation name="alarm" level="1"/></threshold>
  </configuration>
  ${rest}
</thermanager>`;
const ON_HEAT = `<configuration sensor="heat" grace="3s">
  <threshold><mitigation name="alarm" level="0"/></threshold>
  <threshold trigger="90000" clear="85000"><mitigation name="alarm" level="1"/></threshold>
</configuration>`;

test('it reads 1 while any fan of a union is stalled, also after a reload', async () => {
  const daemon = await startDaemon(fakeMachine(files()), config());
  expect(daemon.levelOf('alarm')).toBe(0);
  daemon.loop.inputs.isStalled = ({ name }) => name === 'rear';
  await pass(2.5);
  expect(daemon.levelOf('alarm')).toBe(1);
  await daemon.reload(config().replace('resource="fans"', 'resource="front"'));
  await pass(2.5);
  expect(daemon.levelOf('alarm')).toBe(0);
  expect(daemon.eventsOf('sensor-lost')).toEqual([]);
});

test('its trigger of 1 does not make the daemon poll quickly', async () => {
  const daemon = await startDaemon(fakeMachine(files()), config(ON_HEAT));
  await pass(60);
  expect(daemon.loop.statistics.steps).toBeLessThan(40);
});

test('it is not the working sensor that a start needs', async () => {
  const xml = config(ON_HEAT).replace('>/heat<', '>/missing<');
  const daemon = await startDaemon(fakeMachine(files()), xml);
  await pass(11);
  expect(daemon.outcome.message).toMatch(/^No sensor of .* can be read\.\nheat: [^\n]*$/);
});

test.each([
  ['unknown-resource', /always reads 0/, ['resource="fans"', 'resource="fnas"']],
  ['never-stalls', /"heat" is no fan/, ['resource="fans"', 'resource="heat"']],
  ['never-stalls', /"rear" has tach="none"/, ['channel="pwm2"', 'channel="pwm2" tach="none"']],
  ['never-stalls', /Nothing drives "front"/, ['', '']],
])('validate reports %s: %s', async (code, message, [from, to]) => {
  const findings = await findingsIn(config(ON_HEAT).replace(from, to));
  expect(findings).toContainEqual(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});

test('validate finds nothing wrong with its trigger of 1', async () => {
  const driven = '<levels resource="fans" from="100" to="255" count="2"/>';
  expect(await findingsIn(config(ON_HEAT).replace('<mitigation level="0"/><mitigation level="1"/>', driven))).toEqual(
    [],
  );
});

test('a simulation that is not fed it takes the fans to turn', () => {
  const engine = new Engine(configOf(config(ON_HEAT)), { fed: new Set(['heat']) });
  engine.step(0, [40000]);
  expect(engine.sensors.get('stuck').value).toBe(0);
});
