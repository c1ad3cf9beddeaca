import { describe, expect, test } from 'vitest';
import { MODELS } from '../support/drivers/index.js';
import { Machine } from '../support/faults/machine.js';
import { ModelSysfs } from '../support/faults/model-sysfs.js';
import { pass, useVirtualTime } from '../support/virtual-daemon.js';

useVirtualTime();

/** One model on a machine. `get` and `set` give the error's code if they fail. A bare name is in its first directory. */
function plug(name, settings = {}) {
  const device = Object.assign(new MODELS[name](), settings);
  const machine = new Machine([device]);
  const sysfs = new ModelSysfs(machine);
  const [first] = device.directories();
  const pathOf = (file) => (file.startsWith('/') ? file : `${first.path ?? device.paths[first.numbered]}/${file}`);
  const get = (file) => sysfs.read(pathOf(file)).catch(({ code }) => code);
  const set = (file, value) =>
    sysfs.write(pathOf(file), String(value)).then(
      () => 'ok',
      ({ code }) => code,
    );
  return { device, machine, sysfs, get, set };
}

describe('fans', () => {
  test('thinkpad ignores a duty outside manual mode, and stands under 32', async () => {
    const { device, get, set } = plug('Thinkpad');
    expect([await set('pwm1', 0), device.firmwareInCharge]).toEqual(['ok', true]);
    await set('pwm1_enable', 1);
    expect(device.cooling).toBe(1);
    await set('pwm1', 100);
    expect(await get('pwm1')).toBe('109');
    await set('pwm1', 31);
    expect(device.cooling).toBe(0);
    expect(await get('temp2_input')).toBe('ENXIO');
    expect(await plug('ThinkpadWithoutFanControl').set('pwm1_enable', 1)).toBe('EPERM');
  });

  test.each([
    [3, true],
    [7, false],
  ])("thinkpad's watchdog at level %i gives the fan to firmware: %s", async (level, isTaken) => {
    const { device, get, set } = plug('Thinkpad');
    await set('device/driver/fan_watchdog', 10);
    await set('/proc/acpi/ibm/fan', `level ${level}`);
    await pass(9);
    const [first, second] = [await get('/proc/acpi/ibm/fan'), await get('/proc/acpi/ibm/fan')];
    expect(first).toContain(`level:\t\t${level}\n`);
    expect(second).not.toBe(first);
    await pass(2);
    expect(device.firmwareInCharge).toBe(isTaken);
  });

  test('dell_smm has three states, and a BIOS that overwrites them until the write-only mode is 1', async () => {
    const { get, set } = plug('DellSmm');
    await set('pwm1', 192);
    expect(await get('pwm1')).toBe('255');
    await pass(5);
    expect(await get('pwm1')).toBe('128');
    expect([await get('pwm1_enable'), await set('pwm1_enable', 0), await set('pwm1_enable', 1)]).toEqual([
      'EACCES',
      'EINVAL',
      'ok',
    ]);
    await set('pwm2', 63);
    await pass(5);
    expect(await get('pwm2')).toBe('0');
  });

  test('applesmc keeps its files in the parent device, and takes a speed only in manual mode', async () => {
    const { device, get, set } = plug('AppleSmc');
    expect([await get(`${device.paths.hwmon}/name`), await get(`${device.paths.hwmon}/device/name`)]).toEqual([
      'ENOENT',
      'applesmc',
    ]);
    expect([await set('fan1_output', 16384), await set('fan1_output', 16383)]).toEqual(['EINVAL', 'ok']);
    expect(device.cooling).toBeLessThan(1);
    await set('fan1_manual', 1);
    expect(await get('fan1_input')).toBe(await get('fan1_max'));
  });

  test('nct6775 refuses a duty while automatic, and shows manual at 255 as mode 0 after 1.5 s', async () => {
    const { get, set } = plug('Nct6775', { curveAscends: false });
    expect(await set('pwm1', 255)).toBe('EBUSY');
    await set('pwm1_enable', 1);
    await set('pwm1', 255);
    expect(await get('pwm1_enable')).toBe('1');
    await pass(2);
    expect([await get('pwm1_enable'), await set('pwm1_enable', 5)]).toEqual(['0', 'EINVAL']);
  });

  test("it87 keeps a manual duty as its curve's start, and an old one drops the lowest bit", async () => {
    const { device, get, set } = plug('It87');
    expect(await set('pwm1', 255)).toBe('EBUSY');
    await set('pwm1_enable', 1);
    await set('pwm1', 255);
    expect(await get('pwm1_enable')).toBe('0');
    await set('pwm1_enable', 2);
    expect([device.firmwareInCharge, device.cooling]).toEqual([true, 1]);

    const old = plug('OldIt87', { tripsAscend: false });
    await old.set('pwm1', 101);
    expect([await old.get('pwm1'), await old.set('pwm1_enable', 2)]).toEqual(['100', 'EINVAL']);
  });

  test('asus shows a cached mode, drops its custom curve, and hides a failed duty', async () => {
    const { device, get, set } = plug('Asus', { customCurveIsOn: true });
    expect([await get('pwm1'), await set('pwm1_enable', 1), await set('pwm1_enable', 0)]).toEqual([
      'ENOENT',
      'EINVAL',
      'ok',
    ]);
    device.mode = 2;
    expect([await get('pwm1_enable'), device.firmwareInCharge, device.customCurveIsOn]).toEqual(['0', true, false]);

    const old = plug('OldAsus', { firmwareRefuses: true });
    expect([await old.set('pwm1', 255), old.device.firmwareInCharge]).toEqual(['ok', true]);
  });

  test("asus_custom_fan_curve's mode 1 applies the stored curve, and 3 resets it", async () => {
    const { device, get, set } = plug('AsusCustomFanCurve');
    await set('pwm1_auto_point1_pwm', 0);
    await set('pwm1_enable', 1);
    expect(device.cooling).toBe(0);
    await set('pwm1_enable', 3);
    expect([await get('pwm1_enable'), await get('pwm1_auto_point1_pwm')]).toEqual(['2', '70']);
  });

  test('amdgpu refuses a duty outside manual mode, and a read wakes it or, on later kernels, fails', async () => {
    const { device, get, set } = plug('Amdgpu', { maySleep: true });
    expect(await set('pwm1', 100)).toBe('EINVAL');
    await pass(6);
    const status = () => get('device/power/runtime_status');
    expect([await status(), await get('temp1_input'), await status()]).toEqual(['suspended', '35000', 'active']);
    device.refusesWhileAsleep = true;
    await pass(6);
    expect([await get('temp1_input'), await status()]).toEqual(['EPERM', 'suspended']);
  });

  test('RDNA3 stays in mode 2, takes a curve once it is committed, and stops its fan while cool', async () => {
    const { device, get, set } = plug('AmdgpuRdna3', { celsius: 60 });
    expect([await set('pwm1_enable', 1), await get('pwm1_enable')]).toEqual(['ok', '2']);
    expect(await set(device.curvePath, '0 20 100')).toBe('EINVAL');
    for (const point of [0, 1, 2, 3, 4]) await set(device.curvePath, `${point} ${30 + point} 100`);
    expect(device.cooling).toBeLessThan(1);
    await set(device.curvePath, 'c');
    expect(device.cooling).toBe(1);
    device.celsius = 40;
    expect(device.cooling).toBe(0);
    expect(await plug('AmdgpuRdna4').set('pwm1', 100)).toBe('EACCES');
  });

  test('nouveau counts in percent, and cannot be read while it is off', async () => {
    const { device, get, set } = plug('Nouveau');
    await set('pwm1_enable', 1);
    await set('pwm1', 128);
    expect([await get('pwm1'), device.cooling]).toEqual(['100', 1]);
    device.isPoweredOff = true;
    expect(await get('temp1_input')).toBe('EINVAL');
  });

  test("pwmfan's duty moves its cooling device, and its mode 0 is off whatever the duty", async () => {
    const { device, get, set } = plug('PwmFan');
    await set('pwm1', 174);
    expect(await get(`${device.paths.cooling_device}/cur_state`)).toBe('2');
    await set('pwm1_enable', 0);
    expect([await set('pwm1', 255), device.cooling]).toEqual(['ok', 0]);
  });
});

describe('step_wise', () => {
  async function warm(device, ...temperatures) {
    for (const celsius of temperatures) {
      device.celsius = celsius;
      await pass(1);
    }
  }

  test("leaves someone else's write alone until one of its trips changes", async () => {
    const { device, get, set } = plug('RaspberryPi5');
    await warm(device, 82);
    expect(await get('pwm1')).toBe('250');
    await set('pwm1', 0);
    await set(`${device.paths.thermal_zone}/policy`, 'step_wise');
    await warm(device, 90, 71);
    expect(await get('pwm1')).toBe('0');
    await warm(device, 69);
    expect(await get('pwm1')).toBe('175');
  });

  test("steps from the device's own state, lets go below its trip, and rests under user_space", async () => {
    const { device, get, set } = plug('KernelThrottle');
    await set('cur_state', 3);
    await warm(device, 81, 82);
    expect(await get('cur_state')).toBe('5');
    await warm(device, 77);
    expect(await get(`${device.paths.thermal_zone}/cdev0/cur_state`)).toBe('0');
    await set(`${device.paths.thermal_zone}/policy`, 'user_space');
    await warm(device, 90);
    expect(await get('cur_state')).toBe('0');
  });
});

describe('throttles', () => {
  test('cpufreq shows the lowest limit rounded down, keeps the request, and is busy while offline', async () => {
    const { device, get, set } = plug('CpufreqTable');
    await set('scaling_max_freq', 1500000);
    device.limitForAWhile(true);
    expect(await get('scaling_max_freq')).toBe('1008000');
    device.limitForAWhile(false);
    expect(await get('/sys/devices/system/cpu/cpu0/cpufreq/../policy0/scaling_max_freq')).toBe('1416000');
    device.isOnline = false;
    expect(await set('scaling_max_freq', 600000)).toBe('EBUSY');
  });

  test.each([
    ['IntelPstate', '/sys/devices/system/cpu/intel_pstate/no_turbo', 1],
    ['AmdPstate', '/sys/devices/system/cpu/cpufreq/boost', 0],
  ])('%s lowers its maximum without turbo, and a request for that outlasts it', async (name, file, off) => {
    const { device, get, set } = plug(name);
    await set(file, off);
    await set('scaling_max_freq', await get('cpuinfo_max_freq'));
    await set(file, 1 - off);
    expect(await get('scaling_max_freq')).toBe(String(device.base));
    await set('scaling_max_freq', 2147483647);
    expect(await get('scaling_max_freq')).toBe(String(device.fastest));
  });

  test('devfreq is released by 0', async () => {
    const { get, set } = plug('Devfreq');
    await set('max_freq', 399999999);
    expect(await get('max_freq')).toBe('300000000');
    await set('max_freq', 0);
    expect(await get('max_freq')).toBe('800000000');
  });

  test('intel_powerclamp cuts a state to 49, and others refuse one above their last', async () => {
    const { get, set } = plug('IntelPowerclamp');
    expect([await get('max_state'), await set('cur_state', 100), await get('cur_state')]).toEqual(['100', 'ok', '49']);
    expect(await plug('AcpiProcessor').set('cur_state', 4)).toBe('EINVAL');
  });

  test('RAPL rounds a limit, applies it only when enabled, and reads as disabled when locked', async () => {
    const { device, get, set } = plug('Rapl', { isEnabled: false });
    const limit = 'constraint_0_power_limit_uw';
    await set(limit, 10100000);
    expect([await get(limit), device.cooling]).toEqual(['10000000', 0]);
    await set('enabled', 1);
    expect(device.cooling).toBe(1);
    device.isLocked = true;
    expect([await get('enabled'), await set(limit, 20000000)]).toEqual(['0', 'ENODATA']);
  });

  test('platform_profile tells an unknown word from one that is not offered', async () => {
    const { set } = plug('PlatformProfile');
    expect([await set('platform_profile', 'turbo'), await set('platform_profile', 'quiet')]).toEqual([
      'EINVAL',
      'EOPNOTSUPP',
    ]);
  });
});

describe('sensors', () => {
  test('a zone shows an emulated temperature, and powers off at a critical one', async () => {
    const { device, get, set } = plug('ThermalZone');
    await set('emul_temp', 130000);
    expect([await get('temp'), device.zone.hasPoweredOff]).toEqual(['130000', true]);
    await set('emul_temp', 0);
    device.falseReading = -274000;
    expect([await get('temp'), device.zone.hasPoweredOff]).toEqual(['ENODATA', false]);
  });

  test('coretemp caches for a second, and may then have no data', async () => {
    const { device, get } = plug('Coretemp');
    await get('temp1_input');
    Object.assign(device, { celsius: 90, isValid: false });
    expect(await get('temp1_input')).toBe('35000');
    await pass(1);
    expect(await get('temp1_input')).toBe('ENODATA');
  });

  test('k10temp has no limits, and a Tctl above its Tdie', async () => {
    const { get } = plug('K10temp');
    expect([await get('temp1_input'), await get('temp2_input'), await get('temp1_max')]).toEqual([
      '55000',
      '35000',
      'ENOENT',
    ]);
  });

  test("a disk's reading keeps it spinning and its limit does not, while both are commands to an NVMe drive", async () => {
    const { device, get } = plug('Drivetemp', { secondsIdle: 600 });
    await get('temp1_crit');
    expect(device.isSpinning).toBe(false);
    await get('temp1_input');
    expect(device.isSpinning).toBe(true);

    const nvme = plug('Nvme');
    for (const file of ['temp1_label', 'temp1_input', 'temp1_max']) await nvme.get(file);
    expect(nvme.device.commands).toBe(2);
  });

  test("rpi_volt's alarm lasts from one poll to the next", async () => {
    const { get } = plug('RpiVolt', { hasDipped: true });
    await pass(2);
    expect(await get('in0_lcrit_alarm')).toBe('1');
    await pass(2);
    expect(await get('in0_lcrit_alarm')).toBe('0');
  });
});

describe('the machine', () => {
  test("a zone's hung temp hangs its mode and trips, each on a thread, until none is left", async () => {
    const { device, machine, sysfs, get } = plug('ThermalZone');
    machine.break(device, { hangs: true, file: 'temp', times: 1 });
    const answers = [];
    for (const file of ['temp', 'trip_point_0_temp', ...Array(30).fill('mode')])
      get(file).then((text) => answers.push(text));
    await pass(60);
    expect([answers, sysfs.isStarved()]).toEqual([[], true]);
    sysfs.reserve(40);
    expect([await get('type'), sysfs.isStarved()]).toEqual(['soc-thermal', false]);
    machine.mend(device);
    await pass(0);
    expect(answers).toHaveLength(32);
  });

  test('notes a synchronous read that enters a driver', () => {
    const { device, machine, sysfs } = plug('ThermalZone');
    sysfs.label(`${device.paths.thermal_zone}/type`);
    expect(machine.misuses.size).toBe(0);
    sysfs.label(`${device.paths.thermal_zone}/mode`);
    expect(machine.misuses.size).toBe(1);
  });

  test.each([
    [false, 200],
    [true, 100],
  ])('a slow write takes effect as it ends (one lock: %s)', async (serialises, dutyAfterOneSecond) => {
    const { device, machine, set } = plug('ManualFan', { serialises });
    machine.break(device, { delay: 1 });
    for (const duty of [100, 200]) set('pwm1', duty);
    await pass(0.9);
    expect(device.speed).toBe(0);
    await pass(0.2);
    expect(device.speed).toBe(dutyAfterOneSecond);
  });

  test('a descriptor fails for good once its device has been away', async () => {
    const { device, machine, sysfs, get } = plug('Nvme');
    const file = sysfs.open(`${device.paths.hwmon}/temp1_input`);
    machine.unplug(device);
    expect(sysfs.list('/sys/class/hwmon')).toEqual([]);
    machine.plug(device);
    await expect(file.read()).rejects.toThrow('ENODEV');
    expect(await get('temp1_input')).toBe('35000');
  });
});
