import { expect, test } from 'vitest';
import { MODELS } from '../../support/drivers/index.js';
import { K10temp } from '../../support/drivers/k10temp.js';
import { Machine } from '../../support/faults/machine.js';
import { restoreOn, useModelledMachines } from '../../support/faults/processes.js';
import { calibrate, fanConfig, startCalibration } from '../../support/inert-fans.js';
import { pass } from '../../support/virtual-daemon.js';

useModelledMachines();

const FANS = Object.keys(MODELS).filter((name) => new MODELS[name]().declareOutput?.('fan').includes('type="pwm"'));

function machineWith(name, settings = {}) {
  const [fan, processor] = [Object.assign(new MODELS[name](), settings), new K10temp()];
  const xml = fanConfig({ fans: fan.declareOutput('fan'), sensor: processor.declareSensor('cpu', '') });
  return { fan, xml, machine: new Machine([fan, processor]) };
}

const stateOf = ({ firmwareInCharge, cooling }) => ({ firmwareInCharge, cooling });

test.each(FANS)('%s is left as it was found', async (name) => {
  const { fan, xml, machine } = machineWith(name);
  const before = stateOf(fan);
  const { failure, refusal } = await calibrate(machine, xml, {
    only: [/name="([^"]*)"/.exec(fan.declareOutput('fan'))[1]],
  });
  await pass(5);
  expect(failure ?? refusal).toBeUndefined();
  expect(stateOf(fan)).toEqual(before);
  expect([...machine.state.list(), ...machine.misuses]).toEqual([]);
});

test.each([
  ['Thinkpad', {}, { tach: 'fan1', stopDuty: 28, startDuty: 36, maxRpm: 2400 }],
  ['DellSmm', {}, { tach: 'fan1', stopDuty: 60, startDuty: 68, maxRpm: 4800 }],
  ['AppleSmcAsPwm', {}, { tach: 'fan1', outcome: 'never-stops', maxRpm: 6000 }],
  ['InvertedNct6775', {}, { tach: 'fan1', stopDuty: 0, startDuty: 8, maxRpm: 2040 }],
  ['AmdgpuRdna3', {}, { tach: null, outcome: 'stops-by-itself' }],
  ['AmdgpuRdna3', { celsius: 55 }, { tach: 'fan1', startDuty: null, outcome: 'stops-by-itself' }],
  ['ThinkpadWithoutFanControl', {}, { outcome: 'failed', note: expect.stringContaining('fan_control=1') }],
  ['DellSmmWithoutMode', {}, { outcome: 'failed', note: expect.stringContaining('overwrites') }],
])('%s with %j gives what its model does', async (name, settings, expected) => {
  const { xml, machine } = machineWith(name, settings);
  expect((await calibrate(machine, xml)).fan).toMatchObject(expected);
});

test("a ThinkPad's fan goes back to its firmware after a kill, even before restore", async () => {
  const { fan, xml, machine } = machineWith('Thinkpad');
  const { sysfs, until } = startCalibration(machine, xml);
  await until(() => fan.cooling === 0);
  sysfs.isKilled = true;
  machine.state.remove('lock-1');
  expect(fan.firmwareInCharge).toBe(false);
  await pass(121);
  expect(fan.firmwareInCharge).toBe(true);
  expect(await restoreOn(machine)).toBe(true);
  expect(fan.watchdog).toBe(0);
});

test('a fan that the kernel needs is not slowed', async () => {
  const { fan, xml, machine } = machineWith('RaspberryPi5', { celsius: 55 });
  await pass(2);
  const before = fan.cooling;
  let least = before;
  machine.onTick = () => (least = Math.min(least, fan.cooling));
  expect((await calibrate(machine, xml, { slow: ['fan'] })).fan.note).toMatch(/kernel/);
  expect(before).toBeGreaterThan(0);
  expect(least).toBe(before);
});
