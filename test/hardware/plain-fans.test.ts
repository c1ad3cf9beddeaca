import { describe, expect, test } from 'vitest';
import { ThinkpadAsRawFiles } from '../support/drivers/thinkpad.js';
import { useModelledMachines } from '../support/faults/processes.js';
import { setUp } from '../support/fan-rig.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

/** Writing mode 1 sets the level that the driver last read or wrote, whatever the controller has done since. */
class RememberingThinkpad extends ThinkpadAsRawFiles {
  lastKnownLevel = 7;

  attributes() {
    const { pwm1, pwm1_enable, ...others } = super.attributes();
    const noting = (act) => (text) => {
      const result = act(text);
      if (this.mode === 1) this.lastKnownLevel = this.level;
      return result;
    };
    const setMode = (text) => {
      if (text === '1') this.level = this.lastKnownLevel;
      pwm1_enable.write(text);
    };
    return {
      ...others,
      pwm1: { read: noting(pwm1.read), write: noting(pwm1.write) },
      pwm1_enable: { read: noting(pwm1_enable.read), write: noting(setMode) },
    };
  }
}

describe("a ThinkPad's mode and duty as plain files", () => {
  const at = (mode, duty) => [
    ['fan-mode', mode],
    ['fan', duty],
  ];

  test('do not take the level that manual mode starts at for an emergency', async () => {
    const fan = new RememberingThinkpad();
    const rig = await setUp(fan).start(fan.declareOutput('fan'), at(2, 0), at(1, 96));
    await rig.warmTo(65);
    expect([fan.mode, fan.level]).toEqual([1, 3]);
  });

  test.each([20, 27, 34, 41, 48])('do not end an emergency after %i s by feeding the watchdog', async (seconds) => {
    const fan = new RememberingThinkpad();
    await setUp(fan).start(fan.declareOutput('fan'), at(1, 64));
    await pass(seconds);
    fan.level = 7;
    await pass(59);
    expect(fan.level).toBe(7);
    await pass(60);
    expect(fan.level).toBe(2);
  });
});
