import { describe, expect, test } from 'vitest';
import { boardConfig, boardFiles, CAP, DUTY, extraControl, TEMP, ZONE } from '../../support/board.js';
import { SLOW } from '../../support/slow.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const DISK = '/sys/class/hwmon/hwmon1';
const DISK_TEMP = `${DISK}/temp1_input`;
const KNOB = '/sys/knob';

/** The board with a second sensor, which alone drives a second output. */
function withDisk(attributes = '', temperature = 40000) {
  const machine = fakeMachine({ ...boardFiles(), [`${DISK}/name`]: 'drivetemp', [DISK_TEMP]: temperature, [KNOB]: 0 });
  const xml = boardConfig({
    resources: `<resource name="disk" type="hwmon" chip="drivetemp" channel="temp1" ${attributes}/>
      <resource name="knob" type="sysfs">${KNOB}</resource>`,
    rest: extraControl('knob', 0, 1, 'disk'),
  });
  return { machine, sysfs: machine.sysfs, xml };
}

const failing = (path, fault) => (operation, target) => (operation === 'read' && target === path ? fault : undefined);

describe('a failed read', () => {
  test.each([
    ['an empty file', (sysfs) => sysfs.set(TEMP, '')],
    ['N/A', (sysfs) => sysfs.set(TEMP, 'N/A')],
    ['a sentinel', (sysfs) => sysfs.set(TEMP, -274000)],
    ['a removed zone', (sysfs) => sysfs.remove(ZONE)],
    ...['EIO', 'ENODATA', 'EAGAIN'].map((code) => [code, (sysfs) => (sysfs.fault = failing(TEMP, code))]),
  ])('%s keeps the vote, protects after the grace, and recovers', async (_, breakIt) => {
    const machine = fakeMachine(boardFiles(80000));
    const { sysfs } = machine;
    const daemon = await startDaemon(machine);
    breakIt(sysfs);
    await pass(9.9);
    expect(sysfs.writesTo(CAP)).toEqual(['1200000']);
    await pass(60);
    expect(sysfs.writesTo(CAP)).toEqual(['1200000', '600000']);
    expect(daemon.eventsOf('halt-armed')).toEqual([]);
    expect(sysfs.reads[TEMP]).toBeLessThan(150);

    sysfs.fault = () => undefined;
    sysfs.plug(ZONE, { type: 'soc', temp: 40000 });
    await pass(2.1);
    expect(sysfs.get(CAP)).toBe('1800000');
    expect(daemon.eventsOf('sensor-lost')).toHaveLength(1);
    expect(daemon.eventsOf('sensor-recovered')).toHaveLength(1);
  });

  test.each([
    ['hold', '1200000'],
    ['release', '1800000'],
    ['protect', '600000'],
  ])('on-loss="%s" acts when its grace is over', async (policy, cap) => {
    const machine = fakeMachine(boardFiles(80000));
    await startDaemon(machine, boardConfig({ watcher: `on-loss="${policy}" grace="3s"` }), { interval: 0.1 });
    machine.sysfs.set(TEMP, '');
    await pass(3);
    expect(machine.sysfs.get(CAP)).toBe('1200000');
    await pass(0.2);
    expect(machine.sysfs.get(CAP)).toBe(cap);
  });

  test('a spike above max does not arm the halt', async () => {
    const machine = fakeMachine(boardFiles(45000));
    const daemon = await startDaemon(machine, boardConfig({ sensor: 'max="120000"' }), { interval: 1 });
    for (const reading of [128000, 45000]) {
      machine.sysfs.set(TEMP, reading);
      await pass(1.01);
    }
    expect(daemon.events.slice(4).map(({ event }) => event)).toEqual(['sensor-lost', 'sensor-recovered']);
    expect(daemon.logged(/lost soc: it reads 128000/)).toHaveLength(1);
  });

  test('a thousand of them are one loss', SLOW, async () => {
    const machine = fakeMachine();
    const daemon = await startDaemon(machine, boardConfig(), { interval: 0.1 });
    machine.sysfs.fault = failing(TEMP, 'EIO');
    await pass(101);
    expect(machine.sysfs.reads[TEMP]).toBeGreaterThan(1000);
    expect(daemon.logs).toEqual([expect.stringMatching(/^lost soc: .*temp: I\/O error.*Unprotected by it: cpu, fan/)]);
  });

  test("a chip's fault flag and nouveau's errno are failed reads", async () => {
    const { machine, sysfs, xml } = withDisk('', 80000);
    sysfs.add({ [`${DISK}/temp1_fault`]: 0, [`${DISK}/name`]: 'nouveau' });
    const daemon = await startDaemon(machine, xml.replace('drivetemp', 'nouveau'));
    for (const [fault, reading] of [
      [1, 20000],
      [0, 80000],
      [0, -19],
    ]) {
      sysfs.add({ [`${DISK}/temp1_fault`]: fault, [DISK_TEMP]: reading });
      await pass(2.1);
    }
    expect(daemon.eventsOf('sensor-lost')).toHaveLength(2);
    expect(sysfs.writesTo(KNOB)).toEqual(['1']);
  });
});

describe('one bad sensor among others', () => {
  test('the others carry on when it dies for good', async () => {
    const { machine, sysfs, xml } = withDisk();
    await startDaemon(machine, xml);
    sysfs.fault = failing(DISK_TEMP, 'EIO');
    await pass(300);
    sysfs.set(TEMP, 80000);
    await pass(2.1);
    expect([sysfs.get(CAP), sysfs.get(KNOB)]).toEqual(['1200000', '1']);
  });

  test.each([3000, 'hang'])(
    'a read that takes %s makes no other late, and does not keep it from stopping',
    SLOW,
    async (lag) => {
      const { machine, sysfs, xml } = withDisk();
      const daemon = await startDaemon(machine, xml, { interval: 0.1 });
      sysfs.fault = failing(DISK_TEMP, lag);
      for (let round = 0; round < 100; round++) {
        sysfs.set(TEMP, round % 2 ? 40000 : 80000);
        await pass(0.2);
        expect(sysfs.get(CAP)).toBe(round % 2 ? '1800000' : '1200000');
        expect(sysfs.pendingReads[DISK_TEMP]).toBeLessThanOrEqual(1);
      }
      expect(daemon.eventsOf('sensor-lost')).toHaveLength(lag === 'hang' ? 1 : 0);
      expect(sysfs.get(KNOB)).toBe(lag === 'hang' ? '1' : '0');
      expect(await daemon.stop()).toBe(true);
    },
  );

  test('a slow reading is acted on when it comes, not at the next poll', async () => {
    const { machine, sysfs, xml } = withDisk();
    await startDaemon(machine, xml, { interval: 60 });
    sysfs.fault = failing(DISK_TEMP, 3000);
    sysfs.set(DISK_TEMP, 80000);
    await pass(63.1);
    expect(sysfs.get(KNOB)).toBe('1');
  });

  test('interval="60s" reads a disk once a minute', SLOW, async () => {
    const { machine, sysfs, xml } = withDisk('interval="60s"', 74900);
    const daemon = await startDaemon(machine, xml);
    await daemon.reload(xml);
    await pass(590);
    expect(sysfs.reads[DISK_TEMP]).toBe(10);
  });

  test('a driver that loads late is named, and attached', async () => {
    const { machine, sysfs, xml } = withDisk('', 80000);
    const files = sysfs.remove(DISK);
    const daemon = await startDaemon(machine, xml);
    expect(daemon.logged(/lost disk: there is no hwmon chip named "drivetemp".*Unprotected by it: extra/)).toHaveLength(
      1,
    );
    await pass(3);
    sysfs.plug('/sys/class/hwmon/hwmon7', files);
    await pass(1);
    expect(sysfs.get(KNOB)).toBe('1');
  });
});

test.each(['EIO', 'hang'])('it fails after the grace, writing nothing, when every sensor gives %s', async (fault) => {
  const machine = fakeMachine();
  machine.sysfs.fault = failing(TEMP, fault);
  const daemon = await startDaemon(machine);
  await pass(9.5);
  expect(daemon.outcome).toBeUndefined();
  await pass(1.5);
  expect(daemon.outcome).toMatchObject({ exitCode: 1, message: expect.stringMatching(/No sensor[^]*soc: /) });
  expect(machine.sysfs.writes).toEqual([]);
  expect(machine.state.list()).toEqual([]);
});

describe('renumbering', () => {
  const OTHER = '/sys/class/thermal/thermal_zone1';

  test.each([
    ['a selector', boardConfig()],
    ['a path', boardConfig().replace('zone="soc" />', `>${ZONE}</resource>`)],
    ['a file', boardConfig().replace('type="tz" zone="soc" />', `type="sysfs-ro">${TEMP}</resource>`)],
  ])('%s follows its zone', async (_, xml) => {
    const machine = fakeMachine({ ...boardFiles(80000), [`${OTHER}/type`]: 'wifi', [`${OTHER}/temp`]: 30000 });
    const { sysfs } = machine;
    await startDaemon(machine, xml);
    sysfs.swap(ZONE, OTHER);
    await pass(30);
    sysfs.set(`${OTHER}/temp`, 90000);
    await pass(2.1);
    expect(sysfs.writesTo(CAP)).toEqual(['1200000', '600000']);
  });

  test('a fan is driven and handed back at its new number', async () => {
    const machine = fakeMachine({ ...boardFiles(), [`${DISK}/name`]: 'amdgpu', [`${DISK}/pwm1`]: 9 });
    const { sysfs } = machine;
    const daemon = await startDaemon(machine);
    sysfs.swap('/sys/class/hwmon/hwmon0', DISK);
    sysfs.set(TEMP, 65000);
    await pass(2.1);
    expect([sysfs.get(DUTY), sysfs.get(`${DISK}/pwm1`)]).toEqual(['9', '255']);
    await daemon.stop();
    expect([sysfs.get(DUTY), sysfs.get(`${DISK}/pwm1`), sysfs.get(`${DISK}/pwm1_enable`)]).toEqual(['9', '77', '5']);
  });

  test('a selector that matches two devices is refused with both', async () => {
    const machine = fakeMachine({ ...boardFiles(), [`${OTHER}/type`]: 'soc', [`${OTHER}/temp`]: 30000 });
    const { outcome } = await startDaemon(machine);
    expect(outcome).toMatchObject({ exitCode: 2, message: expect.stringMatching(/thermal_zone0.*thermal_zone1/) });
  });
});

test('a reading that alternates around a step moves the fan once', async () => {
  const machine = fakeMachine(boardFiles(59000));
  await startDaemon(machine);
  for (let round = 0; round < 50; round++) {
    machine.sysfs.set(TEMP, round % 2 ? 59000 : 60000);
    await pass(1);
  }
  expect(machine.sysfs.writesTo(DUTY)).toEqual(['100', '255']);
});

test('thresholds in the wrong unit are warned of at the start', async () => {
  const daemon = await startDaemon(fakeMachine(boardFiles(350)));
  expect(daemon.logged(/^warning: .*reading-scale/)).not.toEqual([]);
});
