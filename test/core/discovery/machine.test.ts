import { describe, expect, it } from 'vitest';
import { chip, coolingDevice, machineOf, policy, under, zone } from '../../support/hardware.js';

describe('thermal zones', () => {
  it('reads trips, bindings, tunables and the statistics of cooling devices', async () => {
    const { zones, coolingDevices } = await machineOf({
      ...coolingDevice(3, 'cpufreq-cpu0', 0, 4, {
        'stats/total_trans': 12,
        'stats/time_in_state_ms': 'state0\t900\nstate1\t100\n',
      }),
      ...zone(
        0,
        'soc',
        '61500\n\0\0\0',
        { passive: 75_000, hot: -274_000 },
        {
          mode: 'enabled   ',
          policy: 'power_allocator',
          trip_point_0_hyst: 2000,
          cdev0: { link: '../cooling_device3' },
          cdev0_trip_point: 0,
          cdev0_weight: 1024,
          sustainable_power: 2500,
          k_po: 256,
        },
      ),
    });
    expect(zones).toMatchObject([
      {
        id: 'thermal_zone0',
        raw: 61_500,
        celsius: 61.5,
        mode: 'enabled',
        trips: [
          { type: 'passive', celsius: 75, hysteresisCelsius: 2 },
          { type: 'hot', celsius: null },
        ],
        bindings: [{ device: 'cooling_device3', trip: 0, weight: 1024 }],
        powerAllocator: { sustainablePower: 2500, kPo: 256, kI: null },
      },
    ]);
    expect(coolingDevices).toMatchObject([{ state: 0, maxState: 4, transitions: 12, timeInStateMs: [900, 100] }]);
  });

  it.each([
    ['whole degrees', 'tsens_tz_sensor0', 43, {}, 43, true],
    ['whole degrees without other evidence', 'pa_therm0', 33, {}, 33, true],
    ['tenths on an old Qualcomm zone', 'msm_therm', 435, { configurable_hi: 950 }, 43.5, true],
    ['millidegrees on an old Qualcomm zone', 'tsens_tz_sensor0', 43_000, {}, 43, false],
    ['a mainline zone near freezing', 'outdoor', 1500, {}, 1.5, false],
    ['a mainline zone that its trips give away', 'outdoor', 125, { critical: 90_000 }, 0.125, false],
    ['frost', 'acpitz', -44_000, {}, -44, false],
    ['the mark of an invalid reading', 'soc', -274_000, {}, null, false],
    ['text', 'soc', 'N/A', {}, null, false],
    ['an empty file', 'soc', '', {}, null, false],
  ])('understands %s', async (_, type, temp, trips, celsius, guessed) => {
    expect((await machineOf(zone(0, type, temp, trips))).zones).toMatchObject([{ celsius, guessed }]);
  });
});

describe('hwmon', () => {
  it('reads channels with gaps, and drops limits and readings that drivers make up', async () => {
    const { hwmon } = await machineOf({
      ...chip(2, 'nvme', {
        temp1_input: 38_850,
        temp1_max: 65_261_850,
        temp1_crit: 84_850,
        temp10_input: 1,
        temp10_fault: 1,
      }),
      ...chip(10, 'nouveau', { temp1_input: -19, pwm1: 40, pwm1_enable: 2 }),
    });
    expect(hwmon).toMatchObject([
      {
        id: 'hwmon2',
        temperatures: [
          { channel: 'temp1', celsius: 38.85, maxCelsius: null, critCelsius: 84.85 },
          { channel: 'temp10', celsius: null },
        ],
      },
      { temperatures: [{ celsius: null }], pwms: [{ duty: 40, fullDuty: 100, mode: 2 }] },
    ]);
  });

  it('finds the old layout', async () => {
    const { hwmon } = await machineOf(under('sys/class/hwmon/hwmon0/device', { name: 'applesmc', fan1_input: 2000 }));
    expect(hwmon).toMatchObject([{ name: 'applesmc', fans: [{ channel: 'fan1', rpm: 2000 }] }]);
  });

  it("knows a zone's mirror, and gives it the zone's unit", async () => {
    const { hwmon } = await machineOf({
      ...zone(4, 'pa-therm', 33),
      ...chip(0, 'pa_therm', { temp1_input: 33 }),
      ...chip(1, 'lm75', { temp1_input: 125 }),
    });
    expect(hwmon).toMatchObject([
      { mirrors: ['thermal_zone4'], temperatures: [{ celsius: 33, guessed: true }] },
      { mirrors: [], temperatures: [{ celsius: 0.125, guessed: false }] },
    ]);
  });
});

describe('frequency and power', () => {
  it('lists a policy once, however its CPUs lead to it', async () => {
    const { cpufreq } = await machineOf({
      ...policy(0, { related_cpus: '0 1 2' }),
      'sys/devices/system/cpu/cpu0/cpufreq': { link: '../cpufreq/policy0' },
      ...under('sys/devices/system/cpu/cpu1/cpufreq', { related_cpus: '0 1 2' }),
      ...under('sys/devices/system/cpu/cpu3/cpufreq', { cpuinfo_cur_freq: 700_000 }),
    });
    expect(cpufreq).toMatchObject([
      { cpus: [0, 1, 2], availableKhz: [600_000, 900_000, 1_200_000, 1_500_000, 1_800_000] },
      { cpus: [3], currentKhz: 700_000, maxKhz: null },
    ]);
  });

  it('reads power limits and batteries in watts and degrees', async () => {
    const { powercap, batteries } = await machineOf({
      'sys/class/powercap/intel-rapl/enabled': 1,
      ...under('sys/class/powercap/intel-rapl:0', {
        constraint_0_name: 'long_term',
        constraint_0_power_limit_uw: 15e6,
      }),
      ...under('sys/class/power_supply/bat', { type: 'Battery', temp: 315, current_now: -500_000, voltage_now: 4e6 }),
      'sys/class/power_supply/AC/type': 'Mains',
    });
    expect(powercap).toMatchObject([{ constraints: [{ name: 'long_term', limitWatts: 15 }], energyJoules: null }]);
    expect(batteries).toMatchObject([{ id: 'bat', celsius: 31.5, watts: 2 }]);
  });
});

describe('throttling', () => {
  const gpu = (limit) =>
    under('sys/class/devfreq/gpu', { max_freq: limit, available_frequencies: '2000000000 5000000000' });
  const supply = (alarm) => chip(0, 'rpi_volt', { in0_lcrit_alarm: alarm });

  it.each([
    ['a capped policy', policy(0, { scaling_max_freq: 1_200_000 }), 'cpu0 is capped at 1200 of 1800 MHz'],
    [
      'policies with one cap',
      { ...policy(0, { scaling_max_freq: 900_000 }), ...policy(1, { scaling_max_freq: 900_000 }), ...policy(2) },
      'cpu0-1 is capped at 900 of 1800 MHz',
    ],
    ['a capped GPU', gpu(2e9), 'gpu is capped at 2000 of 5000 MHz'],
    ['idle injection', coolingDevice(0, 'intel_powerclamp', 20, 50), 'intel_powerclamp is in state 20 of 50'],
    ["a Raspberry Pi's weak supply", supply(1), 'the firmware slows the CPU: the supply voltage is too low'],
  ])('sees %s', async (_, files, text) => {
    const { throttled, throttles } = await machineOf(files);
    expect([throttled, ...throttles.map(({ name, detail }) => `${name} ${detail}`)]).toEqual([true, text]);
  });

  it.each([
    ['boost above the table', policy(0, { cpuinfo_max_freq: 2_400_000 })],
    ['a devfreq limit of 0', gpu(0)],
    ['a running fan', coolingDevice(0, 'pwm-fan', 2, 4)],
    ['intel_powerclamp at rest', coolingDevice(0, 'intel_powerclamp', -1, 50)],
    ['a sound supply', supply(0)],
  ])('is not misled by %s', async (_, files) => {
    expect((await machineOf(files)).throttled).toBe(false);
  });
});
