import { renameSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ConfigMonitor } from '../../../src/core/monitor/config-monitor.js';
import { Sampler } from '../../../src/core/monitor/sampler.js';
import { configOf } from '../../support/config.js';
import { makeTree } from '../../support/files.js';
import { BOARD_CONFIG, chip, makeBoard, readerOf, under, zone } from '../../support/hardware.js';

function samplerOn(tree, xml = undefined) {
  const reader = readerOf(tree);
  const monitor = xml && new ConfigMonitor(configOf(xml), reader);
  const sampler = new Sampler(reader, monitor);
  let t = 0;
  const sample = () => sampler.sample(t++);
  const values = async () => (await sample()).readings.map(({ name, value }) => [name, value]);
  return { monitor, sample, values };
}

const HWMON = 'sys/class/hwmon/hwmon';

describe('Sampler', () => {
  it('follows equal chips through a renumbering, a removal and a return', async () => {
    const drive = (number, device, temp) =>
      chip(number, 'nvme', { temp1_input: temp, temp1_label: 'Composite' }, device);
    const tree = makeTree({ ...drive(1, 'nvme0', 30_000), ...drive(2, 'nvme1', 40_000) });
    const { values } = samplerOn(tree);
    const expected = (first) => [
      ['nvme Composite (nvme0)', first],
      ['nvme Composite (nvme1)', 40],
    ];
    expect(await values()).toEqual(expected(30));
    renameSync(tree.path(`${HWMON}1`), tree.path('away'));
    renameSync(tree.path(`${HWMON}2`), tree.path(`${HWMON}1`));
    expect(await values()).toEqual(expected(null));
    renameSync(tree.path('away'), tree.path(`${HWMON}2`));
    expect(await values()).toEqual(expected(30));
  });

  it('does not move a zone into the place of its twin', async () => {
    const tree = makeTree({ ...zone(0, 'acpitz', 30_000), ...zone(1, 'acpitz', 40_000) });
    const { values } = samplerOn(tree);
    await values();
    rmSync(tree.path('sys/class/thermal/thermal_zone0'), { recursive: true });
    expect((await values()).map(([, value]) => value)).toEqual([null, 40]);
  });

  it('keeps to millidegrees once a zone has shown them', async () => {
    const tree = makeTree(zone(0, 'outdoor', 2500));
    const { values } = samplerOn(tree);
    await values();
    tree.write('sys/class/thermal/thermal_zone0/temp', 125);
    expect(await values()).toEqual([['outdoor', 0.125]]);
  });

  it('turns an energy counter into watts, across its wrap and without its duplicate', async () => {
    const counter = { name: 'package-0', energy_uj: 90e6, max_energy_range_uj: 100e6 };
    const tree = makeTree({
      ...under('sys/class/powercap/intel-rapl:0', counter),
      ...under('sys/class/powercap/intel-rapl-mmio:0', counter),
    });
    const { values } = samplerOn(tree);
    expect(await values()).toEqual([['package-0', null]]);
    tree.write('sys/class/powercap/intel-rapl:0/energy_uj', 5e6);
    expect(await values()).toEqual([['package-0', 15]]);
  });

  it('counts waiting for disks as idle, and guests only once', async () => {
    const tree = makeTree({ 'proc/stat': 'cpu  100 0 100 700 100 0 0 0 0 0\ncpu0 1 1 1 1\n' });
    const { sample } = samplerOn(tree);
    expect((await sample()).load).toBeNull();
    tree.write('proc/stat', 'cpu  120 0 105 750 125 0 0 0 20 0\n');
    expect((await sample()).load).toBe(25);
  });
});

describe('with a config', () => {
  const TEMP = 'sys/class/thermal/thermal_zone0/temp';

  it('works out levels with hysteresis, writes nothing, and lists the sensor only once', async () => {
    const tree = makeBoard();
    const { monitor, sample } = samplerOn(tree, BOARD_CONFIG);
    expect(await sample()).toMatchObject({
      sensors: [{ name: 'soc', reading: 72_000, nextThreshold: 80_000, unit: 'mC' }],
      readings: [{ name: 'cpu0' }],
    });
    tree.write(TEMP, 67_000);
    await sample();
    expect(monitor.controls).toMatchObject([{ name: 'cpu', level: 1 }]);
    expect(tree.read('sys/devices/system/cpu/cpufreq/policy0/scaling_max_freq')).toBe('1800000');
  });

  it('reads a sensor no more often than its interval', async () => {
    const tree = makeBoard();
    const { sample } = samplerOn(tree, BOARD_CONFIG.replace('zone="cpu-thermal"', '$& interval="2s"'));
    const raw = async () => (await sample()).sensors[0].raw;
    await raw();
    tree.write(TEMP, 50_000);
    expect([await raw(), await raw()]).toEqual([72_000, 50_000]);
  });

  it('says why a sensor has no reading', async () => {
    const problemOf = async (files) => (await samplerOn(makeBoard(files), BOARD_CONFIG).sample()).sensors[0].problem;
    expect(await problemOf({ [TEMP]: -274_000 })).toBe('-274000 is not a valid reading');
    expect(await problemOf(zone(0, 'other', 1))).toBe('there is no thermal zone of type "cpu-thermal"');
  });

  it("gives no other temperature the name of one of the config's resources", async () => {
    const { values } = samplerOn(makeBoard(zone(1, 'soc', 20_000)), BOARD_CONFIG);
    expect((await values())[0]).toEqual(['soc (thermal_zone1)', 20]);
  });
});
