import { beforeAll, describe, expect, test } from 'vitest';
import { PROJECT } from '../support/files.js';
import { boot, resultIn } from './lab.js';
import { expectOrderlyPowerOff } from './power-off.js';

const FIRST = { cap: 1800000, duty: 90, mode: 2, state: 0 };
const COOL = { cap: 1800000, duty: 100, mode: 1, state: 0 };
const HOT = { cap: 1000000, duty: 200, mode: 1, state: 1 };

describe.each([
  ['6.1', 'amd64'],
  ['6.12', '6.12-amd64'],
])("on Debian's kernel %s", (version, flavour) => {
  let output;
  beforeAll(async () => {
    output = await boot(flavour, 'busybox-init', { project: PROJECT });
  });

  test('status shows the hardware', () => {
    const { release, status } = resultIn(output, 'status');
    expect(release.startsWith(`${version}.`)).toBe(true);
    expect(status.zones).toMatchObject([
      { type: 'lab-soc', celsius: 43, trips: [{ type: 'passive' }, { type: 'critical' }] },
      { type: 'lab-case', celsius: 30 },
    ]);
    expect(status.hwmon.find(({ name }) => name === 'labfan').pwms).toHaveLength(1);
    expect(status.cpufreq.map(({ maxKhz }) => maxKhz)).toEqual([1800000, 1800000]);
  });

  test("init's config passes validate and check", () => {
    expect(resultIn(output, 'init').codes).toEqual([0, 0, 0]);
  });

  describe.each(['thermanager', 'thermanagerd'])('%s', (program) => {
    const result = (name) => resultIn(output, `${program}: ${name}`);

    test("init's config throttles, and is handed back", () => {
      const { hot, exit, after } = result('init');
      expect(exit).toBe(0);
      expect(hot.cap).toBeLessThan(1800000);
      expect(after).toMatchObject({ mode: 2, duty: 90 });
    });

    test('a cap reaches a CPU that was offline, and its rounded read-back draws no warning', () => {
      const { hot, note, log } = result('hotplug');
      expect(hot).toEqual(HOT);
      expect(note).toBe('hot');
      expect(log).not.toMatch(/Putting it back/);
    });

    test('it follows a zone that a driver reload renumbers, and sets the outputs again', () => {
      const { zones, again, cool } = result('renumbering');
      expect(zones[0]).not.toBe(zones[1]);
      expect([again, cool]).toEqual([HOT, COOL]);
    });

    test('read errors lead to protection, never to a halt', () => {
      const { lost, recovered, log } = result('errors');
      expect([lost, recovered]).toEqual([{ cap: 600000, duty: 255, mode: 1, state: 3 }, COOL]);
      expect(log.match(/sensor soc lost.*EIO/g)).toHaveLength(1);
      expect(log).not.toMatch(/halt armed/);
    });

    test('a netlink event wakes it an hour before its next poll', () => {
      expect(result('netlink')).toMatchObject({ withoutEvents: 1800000, withEvents: 1000000 });
      expect(result('netlink').log).toMatch(/Waking on thermal netlink and uevents/);
    });

    test('a driver that goes and comes wakes it too', () => {
      expect(result('uevent').log).toMatch(/sensor soc lost[^]*sensor soc recovered/);
    });

    test('restore undoes what a SIGKILL left', () => {
      expect(result('sigkill')).toMatchObject({ before: FIRST, crashed: HOT, status: 0, restored: FIRST });
    });

    test('beside a zone that hangs in its driver, the cap, the log, a reload and the stop all work', () => {
      const { hot, reloaded, stopped, modeReaderState, exit, log } = result('hung zone');
      expect(modeReaderState).toBe('D');
      expect([hot, reloaded]).toEqual([HOT, { ...HOT, duty: 210 }]);
      expect(log).toMatch(/sensor case lost[^]*cpu level 0 -> 1[^]*Reloaded[^]*cpu level 1 -> 0/);
      expect([stopped, exit]).toEqual([{ settings: FIRST, records: [] }, 0]);
    });

    test('a killed daemon with a thread still in that driver does not hold the lock', () => {
      expect(result('killed beside a hung zone')).toMatchObject({ stuck: 1, status: 0, restored: { mode: 2 } });
    });

    test("step_wise's raise of a shared cooling device stands", () => {
      expect(result('governor')).toMatchObject({ raised: 2, afterReadBack: 2 });
    });

    test('a stop leaves that device at least at what the engaged trip calls for, and releases it when cold', () => {
      const { hotStop, coldStop } = result('governor');
      expect(hotStop.state).toBeGreaterThanOrEqual(2);
      expect([hotStop.exit, coldStop]).toEqual([0, { exit: 0, state: 0 }]);
    });

    test('a drill walks the zone through its thresholds, short of the halt, and sees the real outputs', () => {
      const { status, result: drill, temp, log } = result('drill');
      expect(drill.steps.map(({ reading, seen }) => [reading, seen])).toEqual([
        [75000, { cpu: '1000000', fan: '200', cooler: '1' }],
        [90000, { cpu: '600000', fan: '255', cooler: '3' }],
        [85000, { cpu: '1000000', fan: '200', cooler: '1' }],
        [70000, { cpu: '1800000', fan: '100', cooler: '0' }],
        [40000, { cpu: '1800000', fan: '100', cooler: '0' }],
      ]);
      expect([status, drill.ok, temp]).toEqual([0, true, '40000']);
      expect(log).not.toMatch(/halt armed/);
    });

    test("a killed drill's emulation is ended by restore beside the daemon, or else by the daemon", () => {
      expect(result('drill')).toMatchObject({
        left: '75000',
        restored: { status: 0, stdout: expect.stringContaining('lab-soc'), temp: '40000' },
        unattended: { temp: '40000', settings: COOL },
      });
    });
  });

  test('a halt by thermanager powers the guest off in order, with the cooling still on', () => {
    expectOrderlyPowerOff(output);
  });
});

test('so does a halt by thermanagerd, in a guest without Node', async () => {
  expectOrderlyPowerOff(await boot('amd64', 'busybox-init', {}, { SCRIPT: 'halt.sh' }));
});
