import { describe, expect, it } from 'vitest';
import { chip, policy, zone } from '../../support/hardware.js';
import { init, play } from '../../support/init.js';
import {
  desktop,
  header,
  inputs,
  intel,
  it87Desktop,
  nas,
  nvme,
  pstatePolicies,
  ryzen,
  thinkpad,
} from '../../support/machines.js';

const CURVE = [
  [40, 60],
  [85, 150],
  [95, 255],
];

describe('with turbo off', () => {
  it('an owner of a Ryzen keeps their cap', async () => {
    const files = { scaling_max_freq: 2_000_000, amd_pstate_max_freq: 4_700_000, boost: 0 };
    const { values, xml } = await init({ ...ryzen(), ...pstatePolicies(2, 'amd-pstate-epp', 3_800_000, files) });
    expect(values('cpu')[0]).toBe(2_000_000);
    expect(xml).toContain('on-exit="2000000"');
  });

  it.each([
    ['a cap below the base frequency', 1_700_000, 1_200_000],
    ['the base frequency below a top that has stayed', 4_700_000, 1_700_000],
    ['no cap at all', 1_700_000, 2_147_483_647],
  ])('heat lowers a limit that may be %s', async (_, top, limit) => {
    const { values } = await init({
      ...intel(),
      ...pstatePolicies(2, 'intel_pstate', top, { scaling_max_freq: limit }),
      'sys/devices/system/cpu/intel_pstate/no_turbo': 1,
    });
    const [idle, ...caps] = values('cpu');
    expect(idle).toBe('auto');
    expect(Math.max(...caps)).toBeLessThan(Math.min(limit, top));
  });
});

it.each(['CPUTIN', 'SYSTIN'])('does not trust %s to tell where the firmware is on its curve', async (label) => {
  const board = { ...header(1, 64, 620, CURVE), ...inputs([[label, 35]]) };
  const { values, remarks } = await init({
    ...chip(1, 'nct6798', board),
    ...nvme(2),
    ...pstatePolicies(2, 'amd-pstate', 4_700_000),
  });
  expect(values('fan1')).toEqual(['auto', 255]);
  expect(remarks).toContain(`goes by nct6798 ${label}`);
});

describe('a fan whose firmware follows the air', () => {
  it('is not held below the firmware when the air gets hot', async () => {
    const { config } = await init(nas());
    const duties = [31, 75].map((air) => play(config, 3, () => ({ disk1: 48, 'air-temp': air })).at(-1).fan1);
    expect(duties).toEqual(['130', '255']);
  });

  it('gets no steps, and is not sped up, by an input that only has that label', async () => {
    const { values, sensors } = await init({ ...nas(), 'sys/class/hwmon/hwmon1/temp1_input': 60_000 });
    expect(values('fan1')).toEqual(['auto', 255]);
    expect(sensors).not.toContain('nct6779:SYSTIN');
  });
});

describe('drives', () => {
  const drive = (number, celsius, max) =>
    chip(number, 'nvme', { temp1_input: celsius * 1000, temp1_max: max * 1000 }, `pci0000:00/0000:0${number}:00.0`);

  it('each go by their own limit', async () => {
    const { config, remarks } = await init({ ...desktop([]), ...drive(2, 66, 85), ...drive(4, 40, 70) });
    const dutyWith = (readings) => play(config, 3, () => readings).at(-1).fan1;
    expect([{ 'ssd-temp': 66 }, { 'ssd-temp': 85 }, { 'ssd-temp-2': 66 }].map(dutyWith)).toEqual([
      'auto',
      '255',
      '255',
    ]);
    expect(remarks).not.toContain('reads over');
  });

  it('are pointed out if they would speed the fans up as they are', async () => {
    expect((await init({ ...desktop(), ...drive(2, 66, 70) })).remarks).toContain('nvme reads over 60 °C now');
  });
});

it("leaves a laptop's fan alone through bursts to the limit, and takes it within 6 s of lasting heat", async () => {
  const { config } = await init(thinkpad());
  const isHot = (t) => t % 30 >= 28 || t >= 135;
  const rows = play(config, 150, (t) => ({ 'cpu-temp': isHot(t) ? 100 : 50 }));
  const taken = rows.find(({ fan1 }) => fan1 !== 'auto');
  expect(taken.t).toBeGreaterThan(135);
  expect(taken.t).toBeLessThanOrEqual(141);
});

it.each([
  ['a graphics card', chip(5, 'radeon', header(1, 60, 900, [], 2))],
  ['part of a liquid cooler', chip(5, 'rog_ryujin', { pwm1: 150, fan1_input: 1900 })],
])('leaves alone what is %s, whatever its labels', async (reason, files) => {
  const { outputs, remarks } = await init({ ...desktop([]), ...files });
  expect(outputs).toEqual(['fan1', 'fan2', 'fan3']);
  expect(remarks).toMatch(new RegExp(`(radeon|rog_ryujin) pwm1: ${reason}`));
});

it("is the same while a daemon's duty stands in the register of an it87's start duty", async () => {
  const board = 'sys/class/hwmon/hwmon1';
  const taken = { [`${board}/pwm1`]: 255, [`${board}/pwm1_auto_start`]: 255, [`${board}/pwm1_enable`]: 1 };
  const selector = { type: 'pwm', chip: 'it8728', channel: 'pwm1' };
  const changed = [{ selector, found: { value: '60', mode: 2 }, onExit: 'restore' }];
  expect((await init({ ...it87Desktop(), ...taken }, changed)).xml).toBe((await init(it87Desktop())).xml);
});

it('does not slow a PC at 80 °C because only ACPI shows its temperature', async () => {
  const files = {
    ...zone(0, 'acpitz', 45_000, { critical: 103_000 }),
    ...policy(0, { scaling_driver: 'acpi-cpufreq' }),
  };
  expect((await init(files)).limits).toEqual([98]);
});
