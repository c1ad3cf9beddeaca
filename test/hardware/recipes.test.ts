// What docs/recipes.md says of each example config: the whole daemon on models of the drivers, in virtual time.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Device, refuse } from '../support/drivers/device.js';
import { HwmonChip } from '../support/drivers/hwmon-chip.js';
import { MODELS } from '../support/drivers/index.js';
import { model } from '../support/fan-rig.js';
import { Machine } from '../support/faults/machine.js';
import { startOn, useModelledMachines } from '../support/faults/processes.js';
import { examplePath } from '../support/plants.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

const [QUIET, FULL, MANUAL] = [75, 255, 1];

async function cook(recipe, ...devices) {
  const machine = new Machine(devices);
  const run = await startOn(machine, readFileSync(examplePath(recipe), 'utf8'));
  await pass(5);
  return { machine, ...run };
}

/** The different values that `read` gives, in order, during the next `seconds`. */
async function changesOf(machine, read, seconds) {
  const seen = [read()];
  machine.onTick = () => read() !== seen.at(-1) && seen.push(read());
  await pass(seconds);
  return seen;
}

/** A model with some of its files replaced. */
function withFiles(device, files) {
  const attributes = device.attributes.bind(device);
  return Object.assign(device, { attributes: () => files(attributes()) });
}

describe('a quiet desktop', () => {
  async function desktop() {
    // On this model, Tctl is 20 °C above `celsius`.
    const [cpu, gpu, board] = [model('K10temp', { celsius: 25 }), model('Amdgpu'), model('Nct6775')];
    const [rear, cpuFan, front] = board.headers;
    const fan2_input = { read: () => (cpuFan.isBlocked ? 0 : cpuFan.duty * 8) };
    withFiles(board, (files) => ({ ...files, fan2_input }));
    return { cpu, gpu, rear, cpuFan, front, ...(await cook('desktop', cpu, gpu, board, model('Nvme'))) };
  }

  test('lets a jump of 30 °C for two seconds pass, and leaves the case fans to the board', async () => {
    const { machine, cpu, cpuFan, rear, front } = await desktop();
    cpu.celsius += 30;
    setTimeout(() => (cpu.celsius -= 30), 2000);
    expect(await changesOf(machine, () => cpuFan.duty, 30)).toEqual([QUIET]);
    expect(Math.min(rear.mode, front.mode)).toBeGreaterThan(MANUAL);
    cpu.celsius = 70;
    await pass(40);
    expect(cpuFan.duty).toBe(FULL);
  });

  test('takes the case fans for a hot graphics card, and gives them back', async () => {
    const { gpu, cpuFan, rear, front } = await desktop();
    gpu.celsius = 88;
    await pass(5);
    expect([rear.duty, front.duty, cpuFan.duty]).toEqual([FULL, FULL, QUIET]);
    gpu.celsius = 40;
    await pass(110);
    expect(Math.min(rear.mode, front.mode)).toBeGreaterThan(MANUAL);
  });

  test("runs the case fans at full speed while the processor's fan stands", async () => {
    const { cpuFan, rear, front } = await desktop();
    cpuFan.isBlocked = true;
    await pass(16);
    expect([rear.duty, front.duty]).toEqual([FULL, FULL]);
  });
});

describe('a NAS whose disks sleep', () => {
  async function nas(firstHost = 0) {
    const disks = [0, 1, 2, 3].map((slot) =>
      Object.assign(new MODELS.Drivetemp(slot), {
        parent: `/sys/devices/pci0000:00/ata${slot + 1}/host${firstHost + slot}/${firstHost + slot}:0:0:0`,
        spinDownSeconds: 300,
      }),
    );
    const fan = withFiles(model('It87', { chip: 'it8728' }), ({ pwm1, pwm1_enable, fan1_input }) => ({
      pwm2: pwm1,
      pwm2_enable: pwm1_enable,
      fan2_input: fan1_input,
    }));
    return { disks, fan, ...(await cook('nas', ...disks, fan, model('Coretemp'), model('Rapl'))) };
  }

  test('lets every disk reach a standby time of 5 minutes, and follows the hottest within 10', async () => {
    const { disks, fan } = await nas();
    await pass(300);
    expect(disks.map(({ isSpinning }) => isSpinning)).toEqual([false, false, false, false]);
    disks[2].celsius = 53;
    expect(fan.duty).toBe(QUIET);
    await pass(300);
    expect(fan.duty).toBe(FULL);
  });

  test('watches every disk when a USB stick has taken the first SCSI number', async () => {
    const { disks, fan } = await nas(1);
    expect(fan.duty).toBe(QUIET);
    disks[3].celsius = 53;
    await pass(600);
    expect(fan.duty).toBe(FULL);
  });

  test('runs at full speed for a disk that cannot be read, and arms its halt at 62 °C', async () => {
    const { machine, daemon, disks, fan } = await nas();
    machine.unplug(disks[0]);
    expect(await changesOf(machine, () => fan.duty, 630)).toEqual([QUIET, FULL]);
    disks[1].celsius = 62;
    await pass(580);
    expect(daemon.eventsOf('halt-armed')).toHaveLength(1);
  });
});

test('fast up and slow down: full speed within 4 s, held for 30 s, and then one level each 3 s', async () => {
  const [cpu, board] = [model('Coretemp'), model('Nct6775')];
  const { machine } = await cook('fast-up-slow-down', cpu, board);
  const duty = () => board.headers[1].duty;
  cpu.celsius = 86;
  expect(await changesOf(machine, duty, 4)).toEqual([QUIET, FULL]);
  cpu.celsius = 40;
  expect(await changesOf(machine, duty, 29)).toEqual([FULL]);
  const steps = await changesOf(machine, duty, 32);
  expect(steps.at(-1)).toBeGreaterThan(QUIET);
  steps.push(...(await changesOf(machine, duty, 8)));
  expect([...new Set(steps)]).toEqual(Array.from({ length: 13 }, (_, step) => FULL - 15 * step));
});

describe('water minus air', () => {
  /** Its driver gives ENODATA for a probe that is not plugged in. */
  class Quadro extends HwmonChip {
    chip = 'quadro';
    parent = '/sys/devices/pci0000:00/usb1/1-9/0003:0C70:F00D.0002';
    probes = [];

    attributes() {
      const probe = (index) => ({ read: () => (this.probes[index] ?? refuse('ENODATA')) * 1000 });
      return { temp1_input: probe(0), temp2_input: probe(1) };
    }
  }

  test.each([
    { water: 23, air: 20, duty: QUIET },
    { water: 35, air: 32, duty: QUIET },
    { water: 30, air: 20, duty: 165 },
    { water: 40, air: 30, duty: 165 },
    { water: 36, air: 20, duty: FULL },
    { water: 50, air: 47, duty: FULL },
    { water: 23, air: undefined, duty: FULL },
    { water: undefined, air: 20, duty: FULL },
  ])('water at $water °C in air of $air °C gives duty $duty', async ({ water, air, duty }) => {
    const [quadro, board] = [Object.assign(new Quadro(), { probes: [23, 20] }), model('Nct6775')];
    await cook('water-minus-air', quadro, board);
    quadro.probes = [water, air];
    await pass(15);
    expect(board.speed).toBe(duty);
  });
});

test('a pump alarm: tells once, limits the power, takes a lost tachometer for a stop, and never writes the pump', async () => {
  const told = [];
  const alarm = model('VendorTool', { program: '/usr/local/bin/pump-alarm', run: (word) => told.push(word) });
  let rpm = 2800;
  const board = withFiles(model('Nct6775'), (files) => ({
    ...files,
    fan6_input: { read: () => rpm ?? refuse('EIO') },
  }));
  const rapl = model('Rapl');
  const { machine, stop } = await cook('pump-alarm', board, rapl, alarm, model('Coretemp'));
  const wattsAt = async (speed, seconds = 3) => ((rpm = speed), await pass(seconds), rapl.limit / 1e6);
  expect([await wattsAt(501), await wattsAt(500), await wattsAt(799), await wattsAt(800)]).toEqual([45, 15, 15, 45]);
  expect(await wattsAt(undefined, 13)).toBe(15);
  await stop();
  expect(told).toEqual(['running', 'stopped', 'running', 'stopped']);
  expect(machine.wasWritten(board)).toBe(false);
});

test("a pump alarm also tells when the pump's chip is missing from the start", async () => {
  const [told, rapl] = [[], model('Rapl')];
  const alarm = model('VendorTool', { program: '/usr/local/bin/pump-alarm', run: (word) => told.push(word) });
  await cook('pump-alarm', rapl, alarm, model('Coretemp'));
  await pass(15);
  expect([told.at(-1), rapl.limit / 1e6]).toEqual(['stopped', 15]);
});

describe('another curve on battery', () => {
  class Charger extends Device {
    directories() {
      return [{ path: '/sys/class/power_supply/AC', files: { online: { read: () => this.online ?? refuse('EIO') } } }];
    }
  }

  test.each([
    { celsius: 57, online: 1, level: 2, watts: 45 },
    { celsius: 57, online: 0, level: 0, watts: 45 },
    { celsius: 75, online: 1, level: 6, watts: 45 },
    { celsius: 75, online: 0, level: 4, watts: 12 },
    { celsius: 75, online: undefined, level: 6, watts: 12 },
    { celsius: 75, online: 2, level: 4, watts: 45 },
    { celsius: 92, online: 2, level: 7, watts: 12 },
  ])(
    'at $celsius °C, with the charger at $online: level $level, $watts W',
    async ({ celsius, online, level, watts }) => {
      const [charger, fan, rapl] = [Object.assign(new Charger(), { online: 1 }), model('Thinkpad'), model('Rapl')];
      await cook('on-battery', model('Coretemp', { celsius }), charger, fan, rapl);
      charger.online = online;
      await pass(30);
      expect([fan.firmwareInCharge, fan.level, rapl.limit / 1e6]).toEqual([false, level, watts]);
    },
  );
});

test('an NVIDIA card: the fan follows its program, and runs at full speed once that has failed for 30 s', async () => {
  const [card, board] = [model('VendorSensor', { program: 'nvidia-smi' }), model('Nct6775')];
  const { machine } = await cook('nvidia', card, board, model('Coretemp'));
  expect(board.speed).toBe(QUIET);
  card.celsius = 65;
  await pass(4);
  expect(board.speed).toBe(165);
  card.falseReading = '[N/A]';
  expect(await changesOf(machine, () => board.speed, 29)).toEqual([165]);
  await pass(5);
  expect(board.speed).toBe(FULL);
});
