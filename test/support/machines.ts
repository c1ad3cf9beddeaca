// Made-up sysfs trees of whole machines, to pass to `makeTree`.
import { chip, coolingDevice, policy, under, zone } from './hardware.js';

export const many = (count, files) => Object.assign({}, ...Array.from({ length: count }, (_, index) => files(index)));

export const dmi = (vendor, chassis, files = {}) =>
  under('sys/class/dmi/id', { sys_vendor: vendor, chassis_type: chassis, ...files });

/** One policy for each CPU, without a table. */
export const pstatePolicies = (count, driver, top, files = {}) =>
  many(count, (number) =>
    policy(number, {
      scaling_driver: driver,
      scaling_governor: 'powersave',
      scaling_available_frequencies: '',
      scaling_cur_freq: 1_400_000 + 10_000 * number,
      scaling_min_freq: 400_000,
      cpuinfo_min_freq: 400_000,
      scaling_max_freq: top,
      cpuinfo_max_freq: top,
      ...files,
    }),
  );

export const inputs = (readings) =>
  many(readings.length, (index) => ({
    [`temp${index + 1}_label`]: readings[index][0],
    [`temp${index + 1}_input`]: readings[index][1] * 1000,
  }));

/** A header of a Super I/O chip. `points` are its curve, as pairs of °C and duty. */
export const header = (number, duty, rpm, points = [], mode = 5) => ({
  [`pwm${number}`]: duty,
  [`pwm${number}_enable`]: mode,
  [`fan${number}_input`]: rpm,
  ...many(points.length, (index) => ({
    [`pwm${number}_auto_point${index + 1}_temp`]: points[index][0] * 1000,
    [`pwm${number}_auto_point${index + 1}_pwm`]: points[index][1],
  })),
});

export const ryzen = (number = 0) => chip(number, 'k10temp', inputs([['Tctl', 45]]));

export const intel = (number = 0) =>
  chip(number, 'coretemp', {
    ...inputs(['Package id 0', 'Core 0', 'Core 1'].map((label) => [label, 45])),
    ...many(3, (index) => ({ [`temp${index + 1}_max`]: 80_000, [`temp${index + 1}_crit`]: 100_000 })),
  });

export const nvme = (number) =>
  chip(number, 'nvme', {
    ...inputs([
      ['Composite', 38],
      ['Sensor 1', 41],
    ]),
    temp1_max: 81_850,
    temp1_crit: 84_850,
  });

export const radeon = (number, files = {}) =>
  chip(
    number,
    'amdgpu',
    {
      ...inputs([
        ['edge', 42],
        ['junction', 45],
        ['mem', 48],
      ]),
      temp1_crit: 100_000,
      ...header(1, 0, 0, [], 2),
      ...files,
    },
    'pci0000:00/0000:03:00.0',
  );

/** The curves of the plant `desktop`. */
const DESKTOP_CURVES = [
  [
    [50, 64],
    [75, 140],
    [90, 255],
  ],
  [
    [50, 82],
    [70, 153],
    [85, 255],
  ],
  [
    [50, 70],
    [75, 140],
    [90, 255],
  ],
];

/** Three fans under the board's curves, two empty headers, and two inputs with nothing behind them. */
export const desktop = (curves = DESKTOP_CURVES) => ({
  ...ryzen(),
  ...chip(1, 'nct6798', {
    ...inputs([
      ['SYSTIN', 32],
      ['CPUTIN', 38],
      ['AUXTIN0', -62],
      ['AUXTIN1', 127],
    ]),
    ...header(1, 64, 620, curves[0]),
    ...header(2, 82, 810, curves[1]),
    ...header(3, 70, 560, curves[2]),
    ...header(4, 153, 0),
    ...header(5, 153, 0),
  }),
  ...nvme(2),
  ...radeon(3),
  ...pstatePolicies(16, 'amd-pstate-epp', 4_700_000),
});

const intelLaptop = () => ({
  ...intel(),
  ...zone(0, 'acpitz', 44_000, { critical: 103_000 }),
  ...zone(1, 'x86_pkg_temp', 45_000),
  ...pstatePolicies(4, 'intel_pstate', 3_600_000),
});

export const thinkpad = (fanControl = 'Y') => ({
  ...intelLaptop(),
  ...chip(1, 'thinkpad', {
    ...inputs([
      ['CPU', 44],
      ['GPU', 0],
    ]),
    ...header(1, 255, 0, [], 2),
  }),
  'sys/module/thinkpad_acpi/parameters/fan_control': fanControl,
});

/** The one mode of a Dell is for both fans, and cannot be read. */
export const dell = (hasMode) => ({
  ...intelLaptop(),
  ...chip(1, 'dell_smm', { pwm1: 128, pwm2: 0, fan1_input: 2400, fan2_input: 0, ...(hasMode && { pwm1_enable: '' }) }),
});

export const mac = () => ({
  ...intelLaptop(),
  'sys/class/hwmon/hwmon1/device': { link: '../../../devices/platform/applesmc.768' },
  ...under('sys/devices/platform/applesmc.768', {
    name: 'applesmc',
    ...inputs(['TB0T', 'TB1T', 'TC0E', 'TC0F', 'TC0P', 'TM0P', 'Ts0P'].map((label) => [label, 40])),
    ...{ fan1_input: 1300, fan1_min: 1300, fan1_max: 6200, fan1_manual: 0, fan1_output: 1300, fan1_label: 'Exhaust' },
  }),
});

export const asusLaptop = () => ({
  ...intelLaptop(),
  ...chip(1, 'asus', { fan1_input: 2100, fan1_label: 'cpu_fan', pwm1_enable: 2 }),
  ...chip(2, 'asus_custom_fan_curve', { pwm1_enable: 2, pwm1_auto_point1_temp: 40, pwm1_auto_point1_pwm: 30 }),
});

/** Its curve starts at 30 °C with duty 60, and rises by 2 a degree. */
export const it87Desktop = () => ({
  ...intel(),
  ...chip(1, 'it8728', {
    temp1_input: 33_000,
    temp2_input: -55_000,
    ...header(1, 60, 900, [], 2),
    ...{ pwm1_auto_start: 60, pwm1_auto_slope: 16, pwm1_auto_point1_temp: 0 },
    ...{ pwm1_auto_point2_temp: 30_000, pwm1_auto_point3_temp: 127_000 },
  }),
  ...pstatePolicies(8, 'intel_pstate', 4_200_000),
});

/** Its case fan follows the air, and knows nothing of the disks. */
export const nas = () => ({
  ...intel(),
  ...chip(1, 'nct6779', {
    ...inputs([['SYSTIN', 31]]),
    ...header(1, 80, 700, [
      [30, 76],
      [60, 130],
      [80, 255],
    ]),
    pwm1_temp_sel: 1,
  }),
  ...many(4, (disk) =>
    chip(2 + disk, 'drivetemp', { temp1_input: 36_000, temp1_max: 60_000 }, `pci0000:00/ata${disk + 1}/${disk}:0:0:0`),
  ),
  ...pstatePolicies(4, 'intel_pstate', 2_700_000),
});

export const liquidCooled = () => ({
  ...ryzen(),
  ...chip(1, 'nct6798', {
    ...header(1, 70, 650, DESKTOP_CURVES[0]),
    ...header(2, 255, 2800, [
      [30, 255],
      [90, 255],
    ]),
    ...header(3, 255, 2800, [], 0),
  }),
  ...chip(2, 'kraken2023', {
    ...inputs([['Coolant temp', 31]]),
    ...header(1, 150, 1900, [], 2),
    fan1_label: 'Pump speed',
  }),
});

/** The table of the plant `fanless-board`. */
export const fanlessBoard = () => ({
  ...zone(0, 'cpu-thermal', 48_000, { critical: 110_000 }),
  ...chip(0, 'cpu_thermal', { temp1_input: 48_000 }),
  ...policy(0, {
    related_cpus: '0 1 2 3',
    scaling_max_freq: 1_500_000,
    cpuinfo_max_freq: 1_500_000,
    scaling_available_frequencies: Array.from({ length: 10 }, (_, step) => 600_000 + 100_000 * step).join(' '),
  }),
});

export const raspberryPi4 = () => ({ ...fanlessBoard(), ...chip(1, 'rpi_volt', { in0_lcrit_alarm: 0 }) });

export const raspberryPi5 = () => ({
  ...raspberryPi4(),
  ...zone(0, 'cpu-thermal', 52_000, { critical: 110_000, active: 50_000 }, binding(0, 1)),
  ...coolingDevice(0, 'pwm-fan', 1, 4),
  ...chip(2, 'pwmfan', header(1, 75, 2900, [], 1)),
});

/** The files that bind a zone's trip to a cooling device. */
export const binding = (device, trip) => ({ cdev0: { link: `../cooling_device${device}` }, cdev0_trip_point: trip });

export const phone = () => ({
  ...many(4, (core) => zone(core, `cpu${core}-thermal`, 38_000, { passive: 90_000, critical: 110_000 }, binding(0, 0))),
  ...zone(4, 'gpu-thermal', 36_000, { critical: 110_000 }),
  ...zone(5, 'battery', 29_000),
  ...coolingDevice(0, 'cpufreq-cpu0', 0, 4),
  ...policy(0, { related_cpus: '0 1' }),
  ...policy(2, {
    related_cpus: '2 3',
    scaling_max_freq: 2_800_000,
    cpuinfo_max_freq: 2_800_000,
    scaling_available_frequencies: '800000 1400000 2000000 2400000 2800000',
  }),
  ...under('sys/class/devfreq/5000000.gpu', {
    cur_freq: 257_000_000,
    max_freq: 710_000_000,
    available_frequencies: '257000000 414000000 596000000 710000000',
  }),
});

export const server = () => ({
  ...intel(),
  ...dmi('Supermicro', 23),
  ...pstatePolicies(100, 'intel_pstate', 3_500_000),
});
