import { describe, expect, test } from 'vitest';
import { boardConfig, boardFiles, CAP, DUTY, TEMP, ZONE } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const trip = (index, type, temperature) => ({
  [`${ZONE}/trip_point_${index}_type`]: type,
  [`${ZONE}/trip_point_${index}_temp`]: temperature,
});
const tripTemperatures = (sysfs, count) =>
  [...Array(count).keys()].map((index) => sysfs.get(`${ZONE}/trip_point_${index}_temp`));

describe('polling', () => {
  test('is every 2 s far from any edge, and as given with a fixed interval', async () => {
    const [adaptive, fixed] = [fakeMachine(), fakeMachine(boardFiles(59999))];
    await startDaemon(adaptive);
    await startDaemon(fixed, boardConfig(), { interval: 10 });
    await pass(61);
    expect([adaptive.sysfs.reads[TEMP], fixed.sysfs.reads[TEMP]]).toEqual([31, 7]);
  });

  test.each([1, 1000])('meets a 2 °C/s ramp in steps of %i m°C within 0.1 s of virtual time', async (step) => {
    for (const start of [40000, 47300, 51700, 55100, 57900]) {
      const machine = fakeMachine(boardFiles(Math.floor(start / step) * step));
      const daemon = await startDaemon(machine);
      for (let reading = start; reading < 60020; reading += 20) {
        machine.sysfs.set(TEMP, Math.floor(reading / step) * step);
        await pass(0.01);
      }
      await pass(0.09);
      expect(machine.sysfs.get(DUTY)).toBe('255');
      await daemon.stop();
    }
  });

  test('follows a kernel event at once, and a storm of them no faster than 20 times a second', async () => {
    const machine = fakeMachine();
    const { loop } = await startDaemon(machine, boardConfig(), { interval: 3600 });
    await pass(10);
    machine.sysfs.set(TEMP, 80000);
    loop.readSoon();
    await pass(0.001);
    expect(machine.sysfs.get(CAP)).toBe('1200000');
    setInterval(loop.readSoon, 1);
    await pass(1);
    expect(machine.sysfs.reads[TEMP]).toBeLessThanOrEqual(23);
  });
});

describe('zones', () => {
  test('are enabled at the start and after a loss, and left as they were found', async () => {
    const machine = fakeMachine({ ...boardFiles(), [`${ZONE}/mode`]: 'disabled' });
    const { sysfs } = machine;
    sysfs.fault = (_, path) => (path === TEMP && sysfs.get(`${ZONE}/mode`) !== 'enabled' ? 'EINVAL' : undefined);
    const daemon = await startDaemon(machine);
    expect(daemon.eventsOf('sensor-lost')).toEqual([]);
    sysfs.set(`${ZONE}/mode`, 'disabled');
    await pass(9);
    expect(daemon.eventsOf('sensor-recovered')).toHaveLength(1);
    await daemon.stop();
    expect(sysfs.writesTo(`${ZONE}/mode`)).toEqual(['enabled', 'enabled', 'disabled']);
  });

  test("Qualcomm's trips follow the nearest trigger and clear, in an order that the driver takes", async () => {
    const machine = fakeMachine({
      ...boardFiles(62000),
      ...trip(0, 'critical', 120000),
      ...trip(1, 'configurable_low', 0),
      ...trip(2, 'configurable_hi', 99000),
    });
    const { sysfs } = machine;
    const [low, high] = [1, 2].map((index) => `${ZONE}/trip_point_${index}_temp`);
    sysfs.drivers[`${ZONE}/trip_point_1_type`] = () => 'configurable_low';
    sysfs.drivers[`${ZONE}/trip_point_2_type`] = () => 'configurable_hi';
    sysfs.fault = (_, path, value) =>
      (path === low && value > Number(sysfs.get(high))) || (path === high && value < Number(sysfs.get(low)))
        ? 'EINVAL'
        : undefined;
    let signal;
    sysfs.watch = (path, onSignal) => ((signal = path === `${ZONE}/type` && onSignal), () => undefined);

    const daemon = await startDaemon(machine, boardConfig(), { interval: 3600 });
    expect(tripTemperatures(sysfs, 3)).toEqual(['120000', '55000', '75000']);
    for (const [reading, expected] of [
      [90000, ['80000', '105000']],
      [56000, ['55000', '75000']],
    ]) {
      sysfs.set(TEMP, reading);
      signal();
      await pass(0.1);
      expect(tripTemperatures(sysfs, 3).slice(1)).toEqual(expected);
      expect(sysfs.writesTo(`${ZONE}/trip_point_2_type`).at(-1)).toBe('enabled');
    }
    await daemon.stop();
    expect(tripTemperatures(sysfs, 3)).toEqual(['120000', '0', '99000']);
    expect(sysfs.writesTo(`${ZONE}/trip_point_2_type`).at(-1)).toBe('disabled');
    expect(sysfs.writes.filter(([path]) => path.includes('trip_point_0'))).toEqual([]);
  });

  test("only x86_pkg_temp's unset passive trips are used, and are disarmed with 0", async () => {
    const files = { ...boardFiles(62000), ...trip(0, 'passive', 90000), ...trip(1, 'passive', -274000) };
    const [pkg, other] = [fakeMachine({ ...files, [`${ZONE}/type`]: 'x86_pkg_temp' }), fakeMachine(files)];
    const daemon = await startDaemon(pkg, boardConfig().replace('zone="soc"', 'zone="x86_pkg_temp"'));
    await startDaemon(other);
    expect(tripTemperatures(pkg.sysfs, 2)).toEqual(['90000', '75000']);
    expect(tripTemperatures(other.sysfs, 2)).toEqual(['90000', '-274000']);
    await daemon.stop();
    expect(tripTemperatures(pkg.sysfs, 2)).toEqual(['90000', '0']);
  });
});

test('the watchdog is fed by the loop, however long the polling interval', async () => {
  const sent = [];
  const service = { watchdog: 1, notify: (first) => sent.push([first, performance.now()]) };
  const daemon = await startDaemon(fakeMachine(), boardConfig(), { interval: 3600, host: { service } });
  await pass(30);
  await daemon.reload('<broken');
  await daemon.stop();
  const gaps = sent.slice(1).map(([, time], index) => time - sent[index][1]);
  expect(Math.max(...gaps)).toBeLessThan(500);
  expect(sent.map(([message]) => message).filter((message) => message !== 'WATCHDOG=1')).toEqual([
    'READY=1',
    'RELOADING=1',
    'READY=1',
    'STOPPING=1',
  ]);
});
