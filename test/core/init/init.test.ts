import { describe, expect, it } from 'vitest';
import { chip, coolingDevice, policy, readerOf, under, zone } from '../../support/hardware.js';
import { init, play } from '../../support/init.js';
import { findingsIn } from '../../support/lint.js';
import * as machines from '../../support/machines.js';

const { binding, dmi, inputs, intel, pstatePolicies, ryzen } = machines;
const POLICY = 'sys/devices/system/cpu/cpufreq/policy0';
const soc = zone(0, 'cpu-thermal', 45_000);
const ends = (values) => [values[0], values[1], values.at(-1)];

describe('whole machines', () => {
  const policies = (count) => Array.from({ length: count }, (_, number) => `policy${number}`);
  const asleep = machines.radeon(3, { temp1_input: '', temp2_input: '', temp3_input: '', temp1_crit: '', pwm1: '' });
  const sleepingCard = { ...asleep, 'sys/devices/pci0000:00/0000:03:00.0/power/runtime_status': 'suspended' };
  const rdna3 = { 'sys/devices/pci0000:00/0000:03:00.0/gpu_od/fan_ctrl/fan_curve': 'OD_FAN_CURVE:' };

  it.each([
    [
      'a desktop',
      machines.desktop(),
      ['fan1', 'fan3', 'fan2'],
      /pwm4, pwm5: nothing turns[^]*AUXTIN0, AUXTIN1: no bel/,
    ],
    ['a desktop that hides its curves', machines.desktop([]), ['fan1', 'fan2', 'fan3'], /amdgpu pwm1: a graphics card/],
    ['an RDNA3 card', { ...machines.desktop(), ...rdna3 }, ['fan1', 'fan3', 'fan2'], /amdgpu pwm1: a graphics card/],
    ['a ThinkPad', machines.thinkpad(), ['fan1'], /cpu0-3: the processor slows itself/],
    ['a ThinkPad without the option', machines.thinkpad('N'), policies(4), /fan_control=1/],
    ['a Dell with a mode', machines.dell(true), ['fan1', 'fan2'], /acpitz/],
    ['a Dell without one', machines.dell(false), policies(4), /pwm1, pwm2: the BIOS keeps it/],
    ['a Mac', machines.mac(), ['fan1'], /applesmc TB0T/],
    ['an ASUS laptop', machines.asusLaptop(), policies(4), /asus pwm1: .*pwm1_enable[^]*asusctl/],
    ['an it87 board', machines.it87Desktop(), ['fan1'], /it8728 temp2: no believable/],
    ['a NAS', machines.nas(), ['fan1'], /Core 0/],
    [
      'a liquid cooler',
      machines.liquidCooled(),
      ['fan1'],
      /pwm2: .*pump[^]*pwm3: .*full speed[^]*kraken2023 pwm1: .*liquid/,
    ],
    ['a Raspberry Pi 4', machines.raspberryPi4(), policies(1), /^$/],
    ['a Raspberry Pi 5', machines.raspberryPi5(), policies(1), /the kernel already drives it/],
    ['a fanless board', machines.fanlessBoard(), policies(1), /^$/],
    ['a phone', machines.phone(), ['policy0', 'policy2', 'gpu-cap'], /zone battery/],
    [
      'a server',
      { ...machines.server(), ...coolingDevice(0, 'intel_powerclamp', -1, 50) },
      ['cpu-cooling'],
      /management/,
    ],
  ])('%s gets a short config without findings or a halt', async (_, files, outputs, remark) => {
    const made = await init(files);
    expect(made.outputs).toEqual(outputs);
    expect(made.remarks).toMatch(remark);
    expect(await findingsIn(made.xml, { sysfs: readerOf(made.tree).sysfs })).toEqual([]);
    expect(made.xml.split('\n').length).toBeLessThan(60);
    expect(made.xml).not.toContain('"halt"');
    expect(made.xml.match(/type="(hwmon|tz)".*/g).filter((line) => !/min=.*max=/.test(line))).toEqual([]);
    // At idle every output is as it would be without the daemon.
    const { t, ...values } = play(made.config, 60, () => ({})).at(-1);
    expect([t, ...new Set(Object.values(values))]).toEqual([59.5, 'auto']);
  });

  it.each([
    ['an unknown chip under its firmware', chip(1, 'board', machines.header(1, 90, 1800, [], 2))],
    ['a header in manual mode', chip(1, 'nct6798', machines.header(1, 90, 1800, [], 1))],
    ['a fan that nothing else drives', chip(1, 'pwmfan', { pwm1: 255, pwm1_enable: 1 })],
    ['a fan that is switched off', chip(1, 'pwmfan', { pwm1: 255, pwm1_enable: 0 })],
  ])('gives a board with %s a fan and a cap without findings', async (_, fan) => {
    const { xml, tree, outputs } = await init({ ...machines.fanlessBoard(), ...fan });
    expect(outputs).toEqual(['fan1', 'policy0']);
    expect(await findingsIn(xml, { sysfs: readerOf(tree).sysfs })).toEqual([]);
  });

  it('folds a hundred policies into one control', async () => {
    const { config, outputs } = await init(machines.server());
    expect([config.controls.length, outputs.length]).toEqual([1, 100]);
  });

  it('lets a sleeping graphics card vote like one that is awake', async () => {
    const [awake, sleeping] = [await init(machines.desktop()), await init({ ...machines.desktop(), ...sleepingCard })];
    expect(sleeping.xml.split('-->\n<thermanager>')[1]).toBe(awake.xml.split('-->\n<thermanager>')[1]);
  });

  it('reads disks too seldom to keep them awake', async () => {
    const { xml } = await init(machines.nas());
    expect(xml.match(/chip="drivetemp".*interval="61min"/g)).toHaveLength(4);
  });
});

describe('sensors', () => {
  it.each([
    [
      'the package before cores and zones',
      { ...intel(), ...zone(0, 'x86_pkg_temp', 50_000) },
      ['coretemp:Package id 0'],
    ],
    [
      'Tdie before Tctl',
      chip(
        0,
        'k10temp',
        inputs([
          ['Tctl', 70],
          ['Tdie', 50],
        ]),
      ),
      ['k10temp:Tdie'],
    ],
    [
      'every CPU zone, but no mirror, battery or state of charge',
      {
        ...zone(0, 'battery', 30_000),
        ...zone(1, 'soc', 80),
        ...zone(2, 'cpu-thermal', 40_000),
        ...zone(3, 'bigcore0-thermal', 40_000),
        ...chip(0, 'cpu_thermal', { temp1_input: 40_000 }),
      },
      ['cpu-thermal', 'bigcore0-thermal'],
    ],
    ['nothing that is fake or dead', { ...zone(0, 'INT3400 Thermal', 20_000), ...zone(1, 'cpu', 0) }, []],
  ])('takes %s', async (_, files, titles) => {
    expect((await init({ ...files, ...policy(0) })).sensors).toEqual(titles);
  });

  it('tells equal chips apart by their PCI address', async () => {
    const gpu = (number, address) => chip(number, 'amdgpu', { temp1_input: 50_000 }, `pci0000:00/${address}`);
    const { config } = await init({ ...machines.thinkpad(), ...gpu(2, '0000:03:00.0'), ...gpu(3, '0000:0a:00.0') });
    expect(config.resources.flatMap(({ selector }) => selector?.device ?? [])).toEqual([
      '0000:03:00.0',
      '0000:0a:00.0',
    ]);
  });

  it("keeps a driver's text from breaking the file", async () => {
    const type = 'cpu <a> & "b" -->';
    const { config } = await init({ ...zone(0, type, 50_000), ...policy(0), ...chip(1, 'x--\x1b', { pwm1: 9 }) });
    expect(config.resources[0].selector.zone).toBe(type);
  });

  it.each([0, 128])('does not believe a stray %d °C', async (stray) => {
    const { config } = await init(machines.fanlessBoard());
    const usual = stray === 0 ? 90 : 40;
    const rows = play(config, 20, (t) => ({ 'cpu-temp': t >= 10 && t < 13 ? stray : usual }));
    expect(new Set(rows.map(({ policy0 }) => policy0)).size).toBe(1);
  });

  it('cools most when one of several sensors jumps beyond its bounds and stays there', async () => {
    const { config } = await init(machines.phone());
    expect(play(config, 20, (t) => ({ 'cpu1-thermal': t < 5 ? 40 : 130 })).at(-1).policy2).toBe('800000');
  });
});

describe('caps', () => {
  const governed = (trips, files) => ({
    ...zone(0, 'cpu-thermal', 45_000, trips, { ...binding(0, 0), ...files }),
    ...coolingDevice(0, 'cpufreq-cpu0', 0, 4),
  });

  it.each([
    ['no limit', soc, 80],
    ['a far limit', zone(0, 'cpu-thermal', 45_000, { critical: 110_000 }), 80],
    ['a low critical trip', zone(0, 'cpu-thermal', 45_000, { critical: 70_000 }), 55],
    ['a critical trip that firmware has wrong', zone(0, 'cpu-thermal', 45_000, { critical: 20_800 }), 80],
    ['a passive trip that nothing acts on', zone(0, 'cpu-thermal', 45_000, { passive: 70_000 }), 70],
    ['a passive trip of a governor', governed({ passive: 80_000, critical: 110_000 }), 90],
    ['one close to the critical trip', governed({ passive: 85_000, critical: 92_000 }), 87],
    ['one that is left to user space', governed({ passive: 90_000 }, { policy: 'user_space' }), 80],
    ['an Intel processor', intel(), 103],
    ['a Ryzen', ryzen(), 108],
    [
      'a Ryzen whose Tctl has an offset',
      chip(
        0,
        'k10temp',
        inputs([
          ['Tctl', 70],
          ['Tdie', 50],
        ]),
      ),
      88,
    ],
    ['a Raspberry Pi', { ...soc, ...chip(0, 'rpi_volt', {}) }, 83],
  ])('suit %s', async (_, files, limit) => {
    expect((await init({ ...files, ...policy(0) })).limits).toEqual([limit]);
  });

  it.each([
    ['a table', {}, ['auto', 1_500_000, 600_000]],
    ['a table of two', { scaling_available_frequencies: '600000 1800000' }, ['auto', 600_000, 600_000]],
    ['a range', { scaling_available_frequencies: '', cpuinfo_min_freq: 1_400_000 }, ['auto', 1_600_000, 1_400_000]],
  ])('come from %s', async (_, files, expected) => {
    expect(ends((await init({ ...soc, ...policy(0, files) })).values('cpu'))).toEqual(expected);
  });

  it('fall back on a cooling device', async () => {
    const devices = { ...coolingDevice(0, 'Processor', 0, 0), ...coolingDevice(1, 'intel_powerclamp', -1, 27) };
    expect((await init({ ...intel(), ...devices })).values('cpu')).toEqual(['auto', 10, 20]);
  });

  it('slow a GPU by its own zone', async () => {
    const devfreq = under('sys/class/devfreq/ff9a0000.gpu', { available_frequencies: '200000000 400000000 800000000' });
    const { values } = await init({ ...zone(0, 'gpu-thermal', 40_000), ...devfreq });
    expect(ends(values('gpu'))).toEqual(['auto', 4e8, 2e8]);
  });

  describe("of the machine's owner", () => {
    const capped = { ...ryzen(), ...pstatePolicies(2, 'amd-pstate', 4_700_000, { scaling_max_freq: 2_000_000 }) };
    const changed = (onExit) =>
      [0, 1].map((number) => ({
        selector: { type: 'cpufreq', path: `/sys/devices/system/cpu/cpufreq/policy${number}` },
        found: { value: '4700000' },
        onExit,
      }));

    it('are kept while running and after', async () => {
      const { values, xml, tree } = await init(capped);
      expect(ends(values('cpu'))).toEqual([2_000_000, 1_800_000, 800_000]);
      expect(xml).toMatch(/on-exit="2000000"[^]*taken to be yours/);
      expect(await findingsIn(xml, { sysfs: readerOf(tree).sysfs })).toEqual([]);
    });

    it("are not confused with the BIOS's limit", async () => {
      const { values } = await init({ ...soc, ...policy(0, { scaling_max_freq: 900_000, bios_limit: 900_000 }) });
      expect(values('cpu')[0]).toBe('auto');
    });

    it('are not touched where fans do the cooling', async () => {
      expect((await init({ ...machines.desktop(), ...capped })).xml).not.toContain('cpufreq');
    });

    it('are known again under a daemon that has lowered them', async () => {
      const lowered = { ...capped, [`${POLICY}/scaling_max_freq`]: 900_000 };
      expect((await init(lowered, changed('2000000'))).xml).toBe((await init(capped)).xml);
    });

    it.each([
      ['the kernel', coolingDevice(0, 'Processor', 2, 3), [], 'The kernel is slowing'],
      ['our daemon', {}, changed('restore'), 'The daemon has changed'],
      ['turbo being off', { 'sys/devices/system/cpu/cpufreq/boost': 0 }, [], 'Turbo is off'],
    ])('are not confused with a cap by %s', async (_, files, originals, note) => {
      const { values, xml, remarks } = await init({ ...capped, ...files }, originals);
      expect([values('cpu')[0], xml.includes('on-exit'), remarks]).toEqual([
        'auto',
        false,
        expect.stringContaining(note),
      ]);
    });
  });
});

describe('hints', () => {
  it.each([
    [dmi('LENOVO', 10, { product_version: 'ThinkPad T14' }), 'modprobe thinkpad_acpi fan_control=1'],
    [dmi('Dell Inc.', 10), 'modprobe dell-smm-hwmon'],
    [dmi('Dell Inc.', 23), 'management controller'],
    [dmi('Apple Inc.', 9), 'modprobe applesmc'],
    [dmi('ASUSTeK COMPUTER INC.', 10), 'modprobe asus-nb-wmi'],
    [dmi('System manufacturer', 3, { board_vendor: 'ASUSTeK COMPUTER INC.' }), 'modprobe nct6775'],
    [dmi('HP', 10), 'Most laptops'],
    [{}, 'nct6775 or it87'],
    [{ 'sys/module/nvidia/version': '550' }, '"command" sensor'],
  ])('for %j say "%s"', async (files, hint) => {
    expect((await init({ ...intel(), ...policy(0), ...files })).remarks).toContain(hint);
  });
});
