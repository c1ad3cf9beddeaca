import { describe, expect, test } from 'vitest';
import { FanLife } from '../support/faults/fan-life.js';
import { useModelledMachines } from '../support/faults/processes.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

async function running(setUp, prepare = () => undefined) {
  const life = new FanLife(setUp);
  prepare(life);
  await life.start();
  await pass(10);
  return life;
}

describe('a fan that stands is started', () => {
  test.each([
    ['Thinkpad', { tach: 'none', hasStart: true }],
    ['Thinkpad', {}],
    ['It87', {}],
    ['AppleSmcAsPwm', { tach: 'none', hasStart: true }],
  ])('on %s, whose file shows a duty while its firmware stops it (%j)', async (model, settings) => {
    const { rotor } = await running({ model, levels: ['low'], ...settings });
    expect(rotor.isTurning).toBe(true);
  });

  test('once its tachometer, which has never turned, can be read again', async () => {
    const fault = { error: 'EIO', file: '_input', seconds: 15 };
    const { rotor } = await running({ model: 'Nct6775', levels: ['low'] }, (life) => life.break(fault));
    await pass(20);
    expect(rotor.isTurning).toBe(true);
  });

  test.each([
    ['another program', (life) => life.fan.interfere()],
    ['a reload of its driver', (life) => life.renumber()],
  ])('without a tachometer, after %s has stopped it', async (_, stop) => {
    for (const model of ['ManualFan', 'InvertedManualFan', 'Nct6775']) {
      const life = await running({ model, levels: ['low'], tach: 'none', hasStart: true });
      stop(life);
      life.rotor.isTurning = false;
      await pass(30);
      expect([model, life.rotor.isTurning, life.fan.speed]).toEqual([model, true, 85]);
    }
  });
});

test("a Dell's fan is taken from the BIOS again after a reset that its duty does not show", async () => {
  const life = await running({ model: 'DellSmm', levels: ['low'] });
  life.renumber();
  await pass(20);
  expect(life.fan.firmwareInCharge).toBe(false);
});

test('a kick ends, though it begins as a pulse of the same duty does', async () => {
  const life = new FanLife({ model: 'AppleSmcAsPwm', levels: ['low'], hasStart: true });
  await life.start();
  await life.crash(false);
  await pass(0.1);
  life.block(true);
  await pass(0.1);
  life.renumber();
  await pass(2.5);
  life.block(false);
  await pass(60);
  expect([life.rotor.isTurning, life.fan.target]).toEqual([true, 2800]);
});

test('a stall outlasts a renumbering and then a crash', async () => {
  const life = await running({ model: 'Nct6775', levels: ['high'] });
  life.block(true);
  await pass(20);
  life.renumber();
  await pass(20);
  await life.crash(false);
  await pass(20);
  expect(life.throttle.cooling).toBe(1);
});

test('a stall outlasts a crash after which its chip is late', async () => {
  const life = await running({ model: 'Nct6775', levels: ['high'] });
  life.block(true);
  await pass(20);
  life.machine.unplug(life.fan);
  await life.crash(false);
  await pass(5);
  life.machine.plug(life.fan);
  await pass(20);
  expect(life.throttle.cooling).toBe(1);
});

test('a stall ends if its late chip comes back to a duty that switches the fan off', async () => {
  const life = await running({ model: 'Nct6775', levels: ['off', 'high'], level: 1 });
  life.block(true);
  await pass(20);
  life.machine.unplug(life.fan);
  life.heat(0);
  await life.crash(false);
  await pass(5);
  life.machine.plug(life.fan);
  await pass(60);
  expect([life.fan.speed, life.throttle.cooling]).toEqual([0, 0]);
});

describe('auto', () => {
  test.each([
    ['Thinkpad', { mode: 1, level: 0 }],
    ['AppleSmcAsPwm', { manual: 1 }],
  ])('gives the fan of %s to its firmware, though it was found at a fixed speed', async (model, found) => {
    const { fan } = await running({ model, levels: ['auto'] }, (life) => Object.assign(life.fan, found));
    expect(fan.firmwareInCharge).toBe(true);
  });

  test('is not said to show that a locked fan can be written again', async () => {
    const life = await running({ model: 'ThinkpadWithoutFanControl', levels: ['auto', 'high'], level: 1 });
    life.heat(0);
    await pass(5);
    expect(life.run.daemon.logs.at(-1)).toBe('notice: fan is handed back, so the tries end.');
  });

  test.each([
    ['Nouveau', true, /"auto" leaves it at mode 2/],
    ['Nct6775', false, /"auto" leaves it at full speed, because its first mode is not known/],
  ])('on a raised level does what it can for %s, whose mode hangs', async (model, hasFirmware, warning) => {
    const life = new FanLife({ model, levels: ['auto', 'auto'] });
    await life.start();
    await life.break({ hangs: true, seconds: 15 });
    life.heat(1);
    await pass(40);
    const { fan, run } = life;
    expect([fan.firmwareInCharge, fan.isSafeAlone, run.daemon.logged(/no firmware/)]).toEqual([hasFirmware, true, []]);
    expect(run.daemon.logs.join()).toMatch(warning);
  });

  test('says at once that nothing drives a fan, and leaves it', async () => {
    const { run, machine } = await running({ model: 'ManualFan', levels: ['auto', 'high'] });
    expect([run.daemon.logs, machine.writes]).toEqual([[expect.stringMatching(/no firmware drives this fan/)], []]);
  });

  test("on a raised level runs a Dell's fan at full speed while the other keeps the BIOS off", async () => {
    const life = new FanLife({ model: 'DellSmm', levels: ['off', 'auto'], level: 1 });
    const other = `<resources><resource name="other" type="pwm" chip="dell_smm" channel="pwm2"/></resources>
      <control name="other">
        <mitigation level="0"><value resource="other">auto</value></mitigation>
        <mitigation level="1"><value resource="other">128</value></mitigation>
      </control>
      <configuration sensor="soc">
        <threshold><mitigation name="other" level="0"/></threshold>
        <threshold trigger="60000" clear="58000"><mitigation name="other" level="1"/></threshold>
      </configuration>`;
    life.more = other;
    await life.start();
    const seen = [];
    for (const celsius of [55, 90, 55]) {
      life.zone.celsius = life.fan.celsius = celsius;
      await pass(10);
      seen.push(life.fan.firmwareInCharge ? 'BIOS' : life.fan.speed);
    }
    expect(seen).toEqual(['BIOS', 255, 'BIOS']);
  });
});
