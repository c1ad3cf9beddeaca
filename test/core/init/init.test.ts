import { chmodSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { describeOmissions, planConfig } from '../../../src/core/init/plan.js';
import { renderConfig } from '../../../src/core/init/render.js';
import { discover } from '../../../src/core/discovery/machine.js';
import { configOf } from '../../support/config.js';
import { makeTree } from '../../support/files.js';
import { chip, coolingDevice, policy, readerOf, under, zone } from '../../support/hardware.js';

const PACKAGE = { temp1_input: 50_000, temp1_label: 'Package id 0', temp1_max: 100_000, temp1_crit: 100_000 };
const cpu = chip(0, 'coretemp', { ...PACKAGE, temp2_input: 50_000, temp2_label: 'Core 0' });

async function init(files, prepare = (tree) => tree) {
  const tree = makeTree(files);
  prepare(tree);
  const reader = readerOf(tree);
  const plan = planConfig(reader.sysfs, await discover(reader));
  const config = plan.parts.length > 0 ? configOf(renderConfig(plan)) : undefined;
  return {
    config,
    omissions: describeOmissions(plan).join('\n'),
    sensors: plan.parts.flatMap(({ sensors }) => sensors.map(({ title }) => title)),
    values: (name) => config.controlByName.get(name).mitigations.map(({ values }) => Number(values[0].text)),
    triggers: () => config.configurations.map(({ thresholds }) => thresholds.slice(1).map(({ trigger }) => trigger)),
  };
}

describe('sensors', () => {
  it.each([
    ['the package before cores and zones', { ...cpu, ...zone(0, 'x86_pkg_temp', 50_000) }, ['coretemp:Package id 0']],
    [
      'Tdie before Tctl',
      chip(0, 'k10temp', { temp1_input: 70_000, temp1_label: 'Tctl', temp2_input: 50_000, temp2_label: 'Tdie' }),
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
    const gpu = (number, address) => chip(number, 'amdgpu', { temp1_input: 50_000, pwm1: 0 }, `pci0000:00/${address}`);
    const { config } = await init({ ...gpu(1, '0000:03:00.0'), ...gpu(2, '0000:0a:00.0') });
    expect(config.resources.map(({ type, selector }) => `${type} ${selector.device}`)).toEqual(
      ['0000:03:00.0', '0000:0a:00.0'].flatMap((address) => [`hwmon ${address}`, `pwm ${address}`]),
    );
  });

  it("keeps a driver's text from breaking the file", async () => {
    const type = 'cpu <a> & "b" -->';
    const { config } = await init({ ...zone(0, type, 50_000), ...policy(0), ...chip(1, 'x--\x1b', { pwm1: 9 }) });
    expect(config.resources[0].selector.zone).toBe(type);
  });
});

describe('thresholds', () => {
  it.each([
    ['no limit', {}, [68, 73, 78]],
    ['a far limit', { critical: 110_000 }, [68, 73, 78]],
    ['a low critical trip', { critical: 70_000 }, [50, 55, 60]],
    ['a passive trip', { critical: 95_000, passive: 70_000, active: 50_000 }, [57, 62, 67]],
    ['a critical trip that firmware has wrong', { critical: 20_800 }, [68, 73, 78]],
  ])('suit a zone with %s', async (_, trips, celsius) => {
    const { triggers } = await init({ ...zone(0, 'cpu-thermal', 45_000, trips), ...policy(0) });
    expect(triggers()).toEqual([celsius.map((degrees) => degrees * 1000)]);
  });

  it('have the fan at full speed before throttling goes further', async () => {
    const { triggers } = await init({ ...cpu, ...policy(0), ...chip(1, 'pwmfan', { pwm1: 255 }) });
    expect(triggers()).toEqual([
      [62_000, 68_000, 74_000, 80_000],
      [80_000, 85_000, 90_000],
    ]);
  });
});

describe('levels', () => {
  it.each([
    ['a table', {}, [1_800_000, 1_500_000, 1_200_000, 900_000]],
    ['the hardware, and not a cap in force', { scaling_max_freq: 900_000 }, [1_800_000, 1_500_000, 1_200_000, 900_000]],
    ['a table of two', { scaling_available_frequencies: '600000 1800000' }, [1_800_000, 600_000]],
    ['a range', { scaling_available_frequencies: '', cpuinfo_min_freq: 1_400_000 }, [1_800_000, 1_500_000, 1_400_000]],
  ])('come from %s', async (_, files, expected) => {
    expect((await init({ ...cpu, ...policy(0, files) })).values('cpu')).toEqual(expected);
  });

  it('fall back on a cooling device', async () => {
    const { values } = await init({
      ...cpu,
      ...coolingDevice(0, 'Processor', 0, 0),
      ...coolingDevice(1, 'intel_powerclamp', -1, 27),
    });
    expect(values('cpu')).toEqual([0, 10, 20]);
  });

  it('cap a GPU by its own zone', async () => {
    const devfreq = under('sys/class/devfreq/ff9a0000.gpu', { available_frequencies: '200000000 400000000 800000000' });
    expect((await init({ ...zone(0, 'gpu-thermal', 40_000), ...devfreq })).values('gpu')).toEqual([8e8, 4e8, 2e8]);
  });
});

describe('fans', () => {
  it("use the driver's own scale and bounds", async () => {
    const { values } = await init(chip(0, 'nouveau', { temp1_input: 50_000, pwm1: 0, pwm1_min: 48, pwm1_max: 100 }));
    expect(values('gpu-fan')).toEqual([48, 61, 74, 87, 100]);
  });

  it('of unknown purpose never stop, and never run slower than they were found', async () => {
    const { values, omissions } = await init({ ...cpu, ...chip(1, 'nct6775', { pwm1: 0, pwm2: 175, pwm3: 255 }) });
    expect([values('fan-pwm1')[0], values('fan-pwm2')]).toEqual([128, [175, 195, 215, 235, 255]]);
    expect(omissions).toContain('nct6775 pwm3, because it runs at or near full speed');
  });

  it.each([
    [
      'the kernel already drives it',
      {
        ...chip(1, 'pwmfan', { pwm1: 75 }),
        ...coolingDevice(0, 'pwm-fan', 1, 4),
        ...zone(0, 'soc', 1, {}, { cdev0: { link: '../cooling_device0' } }),
      },
    ],
    ['fan_control=1', { ...chip(1, 'thinkpad', { pwm1: 75 }), 'sys/module/thinkpad_acpi/parameters/fan_control': 'N' }],
    ['could not be handed back', chip(1, 'dell_smm', { pwm1: 128, pwm1_enable: '' })],
  ])('are left alone with the reason "%s"', async (reason, files) => {
    const { config, omissions } = await init({ ...cpu, ...files });
    expect(config).toBeUndefined();
    expect(omissions).toContain(reason);
  });

  it('are left alone when read-only', async () => {
    const readOnly = (tree) => chmodSync(tree.path('sys/class/hwmon/hwmon1/pwm1'), 0o444);
    expect((await init({ ...cpu, ...chip(1, 'it87', { pwm1: 75 }) }, readOnly)).omissions).toContain('read-only');
  });
});
