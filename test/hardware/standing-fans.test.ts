import { describe, expect, test } from 'vitest';
import { ManualFan } from '../support/drivers/manual-fan.js';
import { fanAt, pwm, setUp } from '../support/fan-rig.js';
import { restoreOn, useModelledMachines } from '../support/faults/processes.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

/** It is found turning at 85. It stops below 40, and then needs half a second at 110. */
class StiffFan extends ManualFan {
  speed = 85;
  isTurning = true;
  hasTachometer = true;
  pushed = 0;

  attributes() {
    const { pwm1 } = super.attributes();
    return { pwm1, ...(this.hasTachometer && { fan3_input: { read: () => (this.isTurning ? 900 : 0) } }) };
  }

  tick(seconds) {
    this.pushed = this.speed >= 110 ? this.pushed + seconds : 0;
    this.isTurning = this.isTurning ? this.speed >= 40 : this.pushed >= 0.5;
  }
}

const DECLARED = {
  pwm: (fan, more = '') => pwm('fan', fan, 'pwm1', more),
  sysfs: (fan, more = '') => `<resource name="fan" type="sysfs" ${more}>${fan.paths.hwmon}/pwm1</resource>`,
};

describe.each(Object.keys(DECLARED))('a fan without firmware, as a %s,', (type) => {
  async function drivenAt(duty, { more = '', ...settings } = {}) {
    const fan = Object.assign(new StiffFan(), settings);
    const rig = await setUp(fan).start(DECLARED[type](fan, more), fanAt(duty));
    await pass(8);
    return { fan, ...rig };
  }

  test.each([
    [0, 'stop'],
    [0, 'kill'],
    [20, 'stop'],
  ])('is left turning after duty %i and a %s', async (duty, ending) => {
    const { fan, run, machine } = await drivenAt(duty, { hasTachometer: false });
    expect(fan.isTurning).toBe(false);
    await run[ending]();
    expect([await restoreOn(machine), fan.speed, fan.isTurning]).toEqual([true, 85, true]);
  });

  test('is started when it stands above its first duty, as after a killed calibration', async () => {
    const { fan, run, machine } = await drivenAt(0);
    await run.kill();
    fan.speed = 100;
    expect([await restoreOn(machine), fan.speed, fan.isTurning]).toEqual([true, 100, true]);
  });

  test('is started for its on-exit value', async () => {
    const { fan, run } = await drivenAt(0, { more: 'on-exit="70"' });
    expect([await run.stop(), fan.speed, fan.isTurning]).toEqual([true, 70, true]);
  });

  test.each([
    ['turns', 100, {}],
    ['was found standing', 0, { speed: 0, isTurning: false }],
  ])('gets no push when it %s', async (_, duty, settings) => {
    const { run, written } = await drivenAt(duty, settings);
    expect([await run.stop(), new Set(written())]).toEqual([true, new Set([`pwm1=${duty}`])]);
  });
});

test('a fan without firmware is started when a reload drops it', async () => {
  const fan = new StiffFan();
  const rig = await setUp(fan).start(DECLARED.pwm(fan), fanAt(20));
  await rig.run.reload(rig.config('<resource name="fan" type="echo"/>', fanAt(0)));
  await pass(10);
  expect([fan.speed, fan.isTurning]).toEqual([85, true]);
});
