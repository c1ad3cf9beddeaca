import { describe, expect, test } from 'vitest';
import { Amdgpu } from '../../support/drivers/amdgpu.js';
import { Drivetemp } from '../../support/drivers/drivetemp.js';
import { HwmonChip } from '../../support/drivers/hwmon-chip.js';
import { Machine } from '../../support/faults/machine.js';
import { restoreOn, useModelledMachines } from '../../support/faults/processes.js';
import {
  calibrate,
  fanConfig,
  fanResource,
  header,
  InertChip,
  Rotor,
  startCalibration,
} from '../../support/inert-fans.js';
import { pass } from '../../support/virtual-daemon.js';

useModelledMachines();

/** It is found at a duty that keeps it turning, but would not start it. */
const fanChip = (mode = 5, settings = {}) => new InertChip([header({ 1: new Rotor() }, { mode, duty: 70 })], settings);
const stands = (chip) => chip.headers[0].rotors[1].rpm === 0;

class Probe extends HwmonChip {
  chip = 'probe';
  parent = '/sys/devices/platform/probe';
  celsius = 45;

  attributes() {
    return { temp1_input: { read: () => this.reading }, temp1_max: 60_000 };
  }
}

const onProbe = (attributes = '') => `<resource name="cpu" type="hwmon" chip="probe" channel="temp1" ${attributes}/>`;
const throttleAt = (
  trigger,
  when = '',
) => `<control name="say"><mitigation level="1"><value resource="log">hot</value></mitigation></control>
  <configuration sensor="cpu" ${when}><threshold trigger="${trigger}" clear="1000"><mitigation name="say" level="1"/></threshold>
  <threshold trigger="99000" clear="1000"><mitigation name="say" level="1"/></threshold></configuration>`;
const withThrottle = (trigger, when, resources = '') =>
  fanConfig({
    fans: `${fanResource('fan', 1)}<resource name="log" type="echo"/>${resources}`,
    more: throttleAt(trigger, when),
  });

async function expectAsFound(machine, chip, mode) {
  await pass(15);
  expect(chip.headers[0]).toMatchObject({ mode, duty: 70 });
  expect(stands(chip)).toBe(false);
  expect(machine.state.list()).toEqual([]);
  expect([...machine.misuses]).toEqual([]);
}

describe.each([
  ['its firmware', 5],
  ['nobody', 1],
])('a fan that %s drove', (_, mode) => {
  test('is left as it was found and turning, whatever on-exit says', async () => {
    const chip = fanChip(mode);
    const running = startCalibration([chip], fanConfig({ fans: fanResource('fan', 1, 'on-exit="keep"') }));
    expect((await running.finished()).fan.outcome).toBe('measured');
    await expectAsFound(running.machine, chip, mode);
  });

  test.each([0, 0.3, 3, 9, 14, 19, 27, 41])('is so too after a stop at %d s', async (seconds) => {
    const chip = fanChip(mode);
    const running = startCalibration([chip]);
    await pass(seconds);
    running.calibration.stop();
    const result = await running.finished();
    expect(result.failure.message).toBe('Stopped before the end.');
    expect(result.seconds).toBeLessThan(seconds + 3.5);
    await expectAsFound(running.machine, chip, mode);
  });

  test('is put back by restore after a kill, and until then nothing is calibrated', async () => {
    const chip = fanChip(mode);
    const { machine, sysfs, until } = startCalibration([chip]);
    await until(() => stands(chip));
    sysfs.isKilled = true;
    machine.state.remove('lock-1');
    expect((await calibrate(machine)).refusal).toMatchObject({ message: /handing back fan/, exitCode: 1 });
    expect(chip.headers[0]).toMatchObject({ mode: 1, duty: 0 });
    expect(await restoreOn(machine)).toBe(true);
    expect(chip.headers[0]).toMatchObject({ mode, duty: 70 });
  });
});

describe('while the fan stands', () => {
  const heat = (celsius) => (chip, probe) => void Object.assign(probe ?? chip, { celsius });
  const heatChip = (celsius) => (chip) => heat(celsius)(chip);
  const fault = (settings) => (_, probe, machine) => machine.break(probe, settings);

  test.each([
    [
      'nears a threshold',
      withThrottle(52_000),
      heatChip(43),
      /cpu has risen from 40 °C to 43 °C.*threshold is at 52/,
      0.5,
    ],
    ['rises a lot', fanConfig(), heatChip(56), /from 40 °C to 56 °C/, 2],
    ["nears a curve's next point", fanConfig().replace('38000', '47000'), heatChip(45), /set point is at 47/, 2],
    ['that the config lacks nears its limit', fanConfig(), heat(51), /probe\/temp1 .* max limit is at 60/, 1.25],
    ['turns false', fanConfig({ sensor: onProbe() }), heat(-128), /cpu cannot be read/, 2.25],
    [
      'goes',
      fanConfig({ sensor: onProbe() }),
      (_, probe, machine) => machine.unplug(probe),
      /cpu cannot be read/,
      2.25,
    ],
    ['hangs', fanConfig({ sensor: onProbe() }), fault({ hangs: true }), /has not answered/, 7.25],
    ['is stale, because the machine has slept', fanConfig(), (_, __, machine) => machine.sleep(60), /slept/, 0.5],
  ])('a temperature that %s gets it full duty at once, and ends the work', async (_, xml, upset, cause, seconds) => {
    const [chip, probe] = [fanChip(), new Probe()];
    const running = startCalibration([chip, probe], xml);
    await running.until(() => running.machine.now > 25 && stands(chip));
    upset(chip, probe, running.machine);
    const upsetAt = running.machine.now;
    const { failure, fan } = await running.finished();
    expect(failure).toMatchObject({ message: expect.stringMatching(cause), exitCode: 1 });
    expect(running.machine.writes.findLast(({ text }) => text === 'pwm1=255').t).toBeLessThanOrEqual(upsetAt + seconds);
    expect(fan).toMatchObject({ tach: 'fan1', maxRpm: expect.any(Number), startDuty: null, outcome: 'not-finished' });
    await expectAsFound(running.machine, chip, 5);
  });

  test('a rise is seen before a slow average shows it', async () => {
    const chip = fanChip();
    const sensor = `<resource name="raw" type="hwmon" chip="nct6798" channel="temp1"/>
      <resource name="cpu" type="smooth" resource="raw" time="60s"/>`;
    const running = startCalibration([chip], fanConfig({ sensor, more: '' }).replace('75000', '52000'));
    await running.until(() => stands(chip));
    chip.celsius = 46;
    expect((await running.finished()).failure.message).toMatch(/raw has risen from 40 °C to 46 °C/);
  });
});

describe('it writes nothing', () => {
  const state = (fields) => JSON.stringify({ version: 1, halting: false, originals: [], programs: [], ...fields });

  test.each([
    ['near a threshold', withThrottle(42_000), () => undefined, /cpu is already at 40 °C/],
    ['beyond the end of a curve', fanConfig(), ({ chip }) => (chip.celsius = 80), /already at 80 °C/],
    ["at another chip's limit", fanConfig(), ({ probe }) => (probe.celsius = 58), /probe\/temp1 is already/],
    [
      'without its sensor',
      fanConfig({ sensor: onProbe() }),
      ({ machine, probe }) => machine.unplug(probe),
      /cannot be read/,
    ],
    ['beside a daemon', fanConfig(), ({ machine }) => machine.state.write('lock-7', ''), /already running/],
    [
      'during a halt',
      fanConfig(),
      ({ machine }) => machine.state.write('state.json', state({ halting: true })),
      /halt/,
    ],
    ['over a damaged record', fanConfig(), ({ machine }) => machine.state.write('state.json', '{'), /cannot be used/],
    [
      'after a drill that was killed',
      fanConfig(),
      ({ machine }) => machine.state.write('drill-7-1.json', '{"zone":{"path":"/z/emul_temp"}}'),
      /emulated/,
    ],
    ['that it cannot put on record', fanConfig(), ({ machine }) => (machine.state.full = true), /on record/],
  ])('%s', async (_, xml, prepare, cause) => {
    const [chip, probe] = [fanChip(), new Probe()];
    const machine = new Machine([chip, probe]);
    prepare({ machine, chip, probe });
    const { failure, refusal } = await calibrate(machine, xml);
    expect((failure ?? refusal).message).toMatch(cause);
    expect(machine.writes).toEqual([]);
  });

  test('where no temperature can be read at all', async () => {
    const machine = new Machine([fanChip(5, { falseReading: 'N/A' })]);
    const { failure } = await calibrate(
      machine,
      `<thermanager><resources>${fanResource('fan', 1)}</resources></thermanager>`,
    );
    expect(failure.message).toMatch(/no temperature can be read/);
    expect(machine.writes).toEqual([]);
  });
});

describe('it goes on', () => {
  test("while the temperature wavers around a curve's first point", async () => {
    const chip = fanChip();
    const machine = new Machine([chip]);
    machine.onTick = () => (chip.celsius = 38 + 3 * Math.sin(machine.now / 3));
    expect((await calibrate(machine)).fan.outcome).toBe('measured');
  });

  test('past a spike that is far from every limit', async () => {
    const chip = fanChip();
    const machine = new Machine([chip]);
    machine.onTick = () => (chip.celsius = machine.now % 10 > 9 ? 58 : 40);
    expect((await calibrate(machine)).fan.outcome).toBe('measured');
  });

  test('past a false reading that is named', async () => {
    const probe = Object.assign(new Probe(), { celsius: 110 });
    const { fan } = await calibrate([fanChip(), probe], fanConfig(), { ignore: ['probe/temp1'] });
    expect(fan.outcome).toBe('measured');
  });

  test('past a threshold that is not in force', async () => {
    const battery = '<resource name="mains" type="hwmon" chip="nct6798" channel="in0"/>';
    const chip = fanChip(5, { files: { in0_input: 1 } });
    const { fan } = await calibrate([chip], withThrottle(41_000, 'when="mains" is="0"', battery));
    expect(fan.outcome).toBe('measured');
  });

  test('without waking a disk or a GPU', async () => {
    const [disk, gpu] = [new Drivetemp(), new Amdgpu()];
    const touched = [];
    const machine = new Machine([fanChip(), disk, gpu]);
    const status = `${gpu.parent}/power/runtime_status`;
    machine.tree.add(status, { fromMemory: true, read: () => 'suspended' });
    const { enterDriver } = machine;
    machine.enterDriver = (...call) => (touched.push(call[2].device), enterDriver.apply(machine, call));
    expect((await calibrate(machine)).fan.outcome).toBe('measured');
    expect(touched.filter((device) => device === disk || device === gpu).length).toBe(0);
  });
});

test('a fan that cannot be handed back is named, and stays on record', async () => {
  const [chip, probe] = [fanChip(), new Probe()];
  const running = startCalibration([chip, probe], fanConfig({ sensor: onProbe() }));
  await running.until(() => stands(chip));
  running.machine.unplug(chip);
  expect((await running.finished()).failure.message).toMatch(/Cannot restore fan/);
  running.machine.plug(chip);
  expect(await restoreOn(running.machine)).toBe(true);
  expect(chip.headers[0].mode).toBe(5);
});
