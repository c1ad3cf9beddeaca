import { expect, test } from 'vitest';
import { boardFiles, TEMP } from '../../support/board.js';
import { fanConfig } from '../../support/turning-fan.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const FILE = '/sys/devices/pwm-fan/target_pwm';

const configWith = (attributes, duties = [0, 15, 200]) =>
  fanConfig(duties).replace(
    /<resource name="fan".*?>/,
    `<resource name="fan" type="sysfs" ${attributes}>${FILE}</resource>`,
  );

async function running(xml) {
  const machine = fakeMachine({ ...boardFiles(), [FILE]: 128 });
  const daemon = await startDaemon(machine, xml);
  await pass(5);
  const reach = async (...readings) => {
    for (const reading of readings) {
      machine.sysfs.set(TEMP, reading);
      await pass(20);
    }
  };
  return { sysfs: machine.sysfs, daemon, reach };
}

test('a plain file with a start gets it when it leaves 0 for a lower duty, and only then', async () => {
  const { sysfs, daemon, reach } = await running(configWith('start="20"'));
  await reach(55000, 65000, 55000, 30000, 65000);
  await daemon.stop();
  expect(sysfs.writesTo(FILE)).toEqual(['0', '20', '15', '200', '15', '0', '200', '128']);
});

test('a reload may give it a start or take it away, and it is still handed back as it was found', async () => {
  const { sysfs, daemon, reach } = await running(configWith(''));
  const pulses = [];
  for (const attributes of ['start="20"', '']) {
    await daemon.reload(configWith(attributes));
    await reach(30000, 55000, 30000);
    pulses.push(sysfs.writesTo(FILE).filter((value) => value === '20').length);
  }
  expect([pulses, sysfs.writesTo(FILE).includes('128')]).toEqual([[1, 1], false]);
  await daemon.stop();
  expect(sysfs.get(FILE)).toBe('128');
});

test('a word that comes during the pulse is written once', async () => {
  const { sysfs, reach } = await running(configWith('start="20" start-time="30s"', [0, 15, 'max']));
  await reach(55000, 65000, 65000);
  expect(sysfs.writesTo(FILE)).toEqual(['0', '20', 'max']);
});
