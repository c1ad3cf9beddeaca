import { describe, expect, test } from 'vitest';
import { Nct6775 } from '../support/drivers/nct6775.js';
import { ManualFan } from '../support/drivers/manual-fan.js';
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

describe('plain duties of one chip that each need a push at the exit', () => {
  const plain = ({ paths }, file) => `<resource name="${file}" type="sysfs">${paths.hwmon}/${file}</resource>`;

  class SixteenFans extends ManualFan {
    duties = Array(16).fill(120);

    attributes() {
      const duty = (index) => ({
        read: () => this.duties[index],
        write: (text) => (this.duties[index] = Number(text)),
      });
      return Object.fromEntries(this.duties.map((_, index) => [`pwm${index + 1}`, duty(index)]));
    }
  }

  test('are all handed back in time', async () => {
    const chip = new SixteenFans();
    const files = Object.keys(chip.attributes());
    const stopped = files.map((file) => [file, 0]);
    const { run } = await setUp(chip).start(files.map((file) => plain(chip, file)).join(''), stopped);
    expect([await run.stop(), new Set(chip.duties)]).toEqual([true, new Set([120])]);
  });

  test('keep another fan from its firmware for one push only, and still go before their own modes', async () => {
    const chip = new Nct6775();
    const [underFirmware, ...manual] = chip.headers;
    for (const header of manual) Object.assign(header, { mode: 1, duty: 120 });
    const values = [6, 5, 4, 3, 2, 1].flatMap((number) => [
      [`pwm${number}_enable`, 1],
      [`pwm${number}`, 100],
    ]);
    const { run, machine, written } = await setUp(chip).start(
      values.map(([file]) => plain(chip, file)).join(''),
      values,
    );
    const stoppedAt = machine.now;
    expect([await run.stop(), underFirmware.mode, manual.map(({ duty }) => duty)]).toEqual([
      true,
      5,
      Array(5).fill(120),
    ]);
    expect(machine.now - stoppedAt).toBeLessThan(3);
    expect(
      written()
        .slice(-6)
        .filter((text) => text.includes('_enable')),
    ).toHaveLength(6);
  });
});
