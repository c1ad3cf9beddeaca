import { chmodSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it, vi, onTestFinished } from 'vitest';
import { chip, policy, zone } from '../../support/hardware.js';
import { init, play } from '../../support/init.js';
import { SLOW } from '../../support/slow.js';
import { fakeMachine, pass, startDaemon } from '../../support/virtual-daemon.js';
import { desktop, header, inputs, it87Desktop, many, nas, ryzen } from '../../support/machines.js';

const BOARD = 'sys/class/hwmon/hwmon1';
const WEAK = [
  [40, 60],
  [100, 180],
];
const board = (files) => ({ ...ryzen(), ...chip(1, 'nct6798', files) });
const dutiesOf = (rows, fan) => rows.map((row) => row[fan]).filter((duty, index, all) => duty !== all[index - 1]);

function firmwareDuty(points, celsius) {
  const next = points.findIndex(([at]) => at >= celsius);
  if (next <= 0) return points.at(next)[1];
  const [[from, low], [to, high]] = [points[next - 1], points[next]];
  return low + ((high - low) * (celsius - from)) / (to - from);
}

describe("the desktop's fans", () => {
  it('stay with the firmware through idle and its spikes', SLOW, async () => {
    for (const files of [desktop(), desktop([])]) {
      const rows = play((await init(files)).config, 300, (t) => ({ 'cpu-temp': t % 6 < 2 ? 72 : 55 }));
      expect(['fan1', 'fan2', 'fan3'].flatMap((fan) => dutiesOf(rows, fan))).toEqual(['auto', 'auto', 'auto']);
    }
  });

  it('answer real heat at once, and fall slowly', async () => {
    const rows = play((await init(desktop())).config, 200, (t) => ({ 'cpu-temp': t >= 10 && t < 70 ? 94 : 45 }));
    expect(dutiesOf(rows, 'fan1')).toEqual(['auto', '255', '243', '232', '220', 'auto']);
    expect(rows.find(({ fan1 }) => fan1 === '255').t).toBeLessThanOrEqual(11);
    expect(rows.findLast(({ fan1 }) => fan1 === '255').t).toBeGreaterThan(100);
  });

  it.each([
    ['ssd-temp', 82],
    ['gpu-temp', 92],
  ])('answer a hot %s', async (sensor, celsius) => {
    expect(play((await init(desktop())).config, 5, () => ({ [sensor]: celsius })).at(-1).fan3).toBe('255');
  });

  it('are the same when one is caught at 200', async () => {
    for (const files of [desktop(), desktop([])]) {
      expect((await init({ ...files, [`${BOARD}/pwm1`]: 200 })).xml).toBe((await init(files)).xml);
    }
  });

  it('are the same under a daemon that writes them as plain files', async () => {
    const changed = Object.entries({ pwm1: '64', pwm1_enable: '5' }).map(([file, value]) => ({
      selector: { type: 'sysfs', path: `/${BOARD}/${file}` },
      found: { value },
      onExit: 'restore',
    }));
    const taken = { ...desktop(), [`${BOARD}/pwm1`]: 240, [`${BOARD}/pwm1_enable`]: 1 };
    expect((await init(taken, changed)).xml).toBe((await init(desktop())).xml);
  });
});

it('never runs a fan slower than its firmware would, whatever the curve and the temperatures', SLOW, async () => {
  const ascending = (min, max) =>
    fc.uniqueArray(fc.integer({ min, max }), { minLength: 4, maxLength: 4 }).map((all) => all.sort((a, b) => a - b));
  const moments = fc.array(fc.tuple(fc.integer({ min: 35, max: 97 }), fc.integer({ min: 60, max: 80 })), {
    minLength: 12,
    maxLength: 12,
  });
  let taken = 0;
  const property = fc.asyncProperty(
    ascending(20, 110),
    ascending(20, 215),
    moments,
    async (celsius, duties, history) => {
      const points = celsius.map((at, index) => [at, duties[index]]);
      const files = { ...desktop([points]), [`${BOARD}/pwm1`]: duties[0] };
      const at = (t) => history[Math.floor(t / 15)];
      const rows = play((await init(files)).config, 180, (t) => ({ 'cpu-temp': at(t)[0], 'ssd-temp': at(t)[1] }));
      // A governor steps once a second.
      const driven = rows.filter(({ t, fan1 }) => fan1 !== 'auto' && Number.isInteger(t));
      taken += driven.filter(({ fan1 }) => fan1 !== '255').length;
      expect(driven.filter(({ t, fan1 }) => fan1 < firmwareDuty(points, at(t)[0]))).toEqual([]);
    },
  );
  await fc.assert(property, { numRuns: 25, seed: 1 });
  expect(taken).toBeGreaterThan(100);
});

describe('the first level', () => {
  const onSensor = (label) => ({ ...header(1, 60, 700, WEAK), ...inputs([[label, 35]]), pwm1_temp_sel: 1 });

  it.each([
    ["the curve's duty at 85 °C", board(header(1, 60, 700, WEAK)), 150],
    ['the same for a curve on the socket', board(onSensor('CPUTIN')), 150],
    ['half speed for a gentle curve on the air', board(onSensor('SYSTIN')), 130],
    ['a start and a slope', it87Desktop(), 180],
    ['the duty that was found, if that is more', board(header(1, 200, 700, WEAK)), 200],
    ['full speed for a curve on an unknown part', board(onSensor('AUXTIN0')), 255],
    [
      'full speed where a second input adds to it',
      board({ ...header(1, 60, 700, WEAK), pwm1_weight_temp_sel: 2 }),
      255,
    ],
    ['full speed in a mode that ignores the curve', board(header(1, 60, 700, WEAK, 2)), 255],
    [
      'full speed for a curve that is partly unreadable',
      board({ ...header(1, 60, 700, WEAK), pwm1_auto_point1_pwm: '' }),
      255,
    ],
  ])('is %s', async (_, files, duty) => {
    expect((await init(files)).values('fan1').slice(0, 2)).toEqual(['auto', duty]);
  });
});

it("follows a NAS's warmest disk in steps", async () => {
  const { config } = await init(nas());
  const duties = [44, 48, 52, 55].map((disk3) => play(config, 2, () => ({ disk3 })).at(-1).fan1);
  expect(duties).toEqual(['auto', '130', '213', '255']);
});

describe('a fan without firmware', () => {
  it('idles as it was found on a header, and the config says so', async () => {
    const { values, xml } = await init(board(header(1, 175, 900, [], 1)));
    expect(values('fan1')).toEqual([175, 195, 215, 235, 255]);
    expect(xml).toContain('that init found it at');
  });

  it("is at full speed before a board's cap begins", async () => {
    const { values, ramps, limits } = await init({
      ...zone(0, 'cpu', 45_000),
      ...policy(0),
      ...chip(1, 'pwmfan', { pwm1: 255 }),
    });
    expect([values('fan1')[0], values('fan1').at(-1)]).toEqual([102, 255]);
    expect(ramps).toEqual([
      [67, 75],
      [75, 75],
    ]);
    expect(limits).toEqual([80]);
  });
});

describe('a fan is left alone', () => {
  it.each([
    ['could not be handed back', { pwm1: '', pwm1_enable: 1 }],
    ['a pump', { ...header(1, 120, 1500), fan1_label: 'AIO Pump' }],
    ['run init again at idle', header(1, 240, 1700)],
    ['as a pump would be', header(1, 255, 2800, WEAK)],
    ['only a speed is shown', { fan1_input: 900 }],
  ])('with the reason "%s"', async (reason, files) => {
    const { config, remarks } = await init(board(files));
    expect([config, remarks]).toEqual([undefined, expect.stringContaining(reason)]);
  });

  it('when read-only', async () => {
    const readOnly = (tree) => chmodSync(tree.path(`${BOARD}/pwm1`), 0o444);
    expect((await init(board(header(1, 75, 900)), [], readOnly)).remarks).toContain('read-only');
  });
});

it.each([1, 2])('leaves the fans to their firmware while %d graphics cards sleep', async (cards) => {
  const card = (index) => ({
    ...chip(2 + index, 'amdgpu', { temp1_input: 42_000 }, `pci0000:00/0000:0${index}:00.0`),
    [`sys/devices/pci0000:00/0000:0${index}:00.0/power/runtime_status`]: 'suspended',
  });
  const files = { ...board(header(1, 64, 620)), ...many(cards, card) };
  const { xml } = await init(files);
  const absolute = (content) =>
    typeof content === 'object' ? { link: content.link.replace('../../..', '/sys') } : content;
  const machine = fakeMachine(
    Object.fromEntries(Object.entries(files).map(([file, content]) => [`/${file}`, absolute(content)])),
  );
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const daemon = await startDaemon(machine, xml);
  await pass(60);
  expect([daemon.eventsOf('sensor-lost'), machine.sysfs.writes]).toEqual([[], []]);
  expect(machine.sysfs.reads['/sys/class/hwmon/hwmon2/temp1_input']).toBeUndefined();

  machine.sysfs.set('/sys/class/hwmon/hwmon2/temp1_input', 95_000);
  machine.sysfs.set('/sys/devices/pci0000:00/0000:00:00.0/power/runtime_status', 'active');
  await pass(5);
  expect(machine.sysfs.get(`/${BOARD}/pwm1`)).toBe('255');
  await daemon.stop();
});
