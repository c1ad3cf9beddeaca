import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { restoreAfterCrash } from '../../../src/core/daemon/hand-back/restore.js';
import { boardConfig, boardFiles, CAP, DUTY, extraControl, MODE, POLICY, TEMP, ZONE } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const KNOB = '/sys/knob';
const HANDED_BACK = ['2000000', '77', '5'];
const hot = (files = {}) => fakeMachine({ ...boardFiles(80000), ...files });
const settings = ({ sysfs }) => [CAP, DUTY, MODE].map((path) => sysfs.get(path));
const restore = (machine, force = false) => restoreAfterCrash({ ...machine, log: () => undefined }, force);
const withKnob = (attributes = '', more = '') =>
  boardConfig({
    resources: `<resource name="knob" type="sysfs" ${attributes}>${KNOB}</resource>${more}`,
    rest: extraControl('knob', 200, 50),
  });

describe('on a stop', () => {
  test('the cap gets the hardware maximum, and the fan its first duty and mode', async () => {
    const machine = hot();
    const daemon = await startDaemon(machine);
    expect(await daemon.stop()).toBe(true);
    expect(settings(machine)).toEqual(HANDED_BACK);
    expect(machine.state.list()).toEqual([]);
    expect(machine.sysfs.openCount).toBe(0);
  });

  test.each([
    ['the integer that it held', '', '123', '123'],
    ["level 0's value if it held none", '', 'auto [on]', '200'],
    ['nothing under "keep"', 'on-exit="keep"', '123', '50'],
    ['the value that on-exit names', 'on-exit="9"', '123', '9'],
  ])('a file gets %s', async (_, attributes, first, last) => {
    const machine = hot({ [KNOB]: first });
    await (await startDaemon(machine, withKnob(attributes))).stop();
    expect(machine.sysfs.get(KNOB)).toBe(last);
  });

  test('a second name for a file does not take our own write for the original', async () => {
    const machine = hot({ [KNOB]: 123, '/sys/other': { link: KNOB } });
    const xml = withKnob('', '<resource name="other" type="sysfs">/sys/other</resource>');
    await (
      await startDaemon(machine, xml.replace('</thermanager>', `${extraControl('other', 1, 2, 'soc', 'more')}$&`))
    ).stop();
    expect(machine.sysfs.get(KNOB)).toBe('123');
  });

  test('a fan whose mode cannot be put back runs at full speed', async () => {
    const machine = fakeMachine();
    const daemon = await startDaemon(machine);
    machine.sysfs.fault = (_, path, value) => (path === MODE && value === '5' ? 'EINVAL' : undefined);
    await daemon.stop();
    expect(settings(machine).slice(1)).toEqual(['255', '1']);
  });

  test('what cannot be restored stays on record for the restore command', async () => {
    const machine = hot();
    const daemon = await startDaemon(machine);
    const policy = machine.sysfs.remove(POLICY);
    expect(await daemon.stop()).toBe(false);
    machine.sysfs.plug(POLICY, policy);
    expect(await restore(machine)).toEqual([{ name: 'cpu', restored: '2000000' }]);
  });

  test('by an uncaught error, the hardware is handed back before the error is passed on', async () => {
    const machine = hot();
    const daemon = await startDaemon(machine);
    const bug = new Error('bug');
    daemon.fail(bug);
    await pass(0.1);
    expect(daemon.outcome).toBe(bug);
    expect(settings(machine)).toEqual(HANDED_BACK);
  });
});

describe('after a crash', () => {
  test('each original was on disk before its first write', async () => {
    const machine = hot();
    const unrecorded = [];
    machine.sysfs.fault = (operation, path) => {
      const name = path === CAP ? '"cpu"' : '"fan"';
      if (operation === 'write' && !machine.state.read('state.json')?.includes(name)) unrecorded.push(path);
    };
    await startDaemon(machine);
    expect(machine.sysfs.writes).toHaveLength(3);
    expect(unrecorded).toEqual([]);
  });

  test("the next run keeps cooling without a blip, and ends with the first run's originals", async () => {
    const machine = hot();
    await (await startDaemon(machine)).kill();
    const second = await startDaemon(machine);
    await pass(10);
    expect(machine.sysfs.writesTo(CAP)).toEqual(['1200000', '1200000']);
    await second.stop();
    expect(settings(machine)).toEqual(HANDED_BACK);
  });

  test('the next run hands back at once what it does not drive', async () => {
    const machine = hot({ [KNOB]: 123 });
    await (await startDaemon(machine, withKnob())).kill();
    await startDaemon(machine);
    expect(machine.sysfs.get(KNOB)).toBe('123');
  });

  test('the next run leaves the cooling of a sensor that it cannot read yet', async () => {
    const machine = hot({ [KNOB]: 123, '/sys/modem': 80000 });
    const xml = withKnob('', '<resource name="modem" type="sysfs-ro">/sys/modem</resource>').replace(
      /(.*)sensor="soc"/s,
      '$1sensor="modem"',
    );
    await (await startDaemon(machine, xml)).kill();
    machine.sysfs.set('/sys/modem', '');
    await startDaemon(machine, xml);
    await pass(30);
    expect(new Set(machine.sysfs.writesTo(KNOB))).toEqual(new Set(['50']));
  });

  test('a state file of version 1 is restored whole', async () => {
    const machine = hot({ [CAP]: 600000, [DUTY]: 255, [MODE]: 1, [KNOB]: 50 });
    machine.state.write('state.json', readFileSync(new URL('state-version-1.json', import.meta.url), 'utf8'));
    await restore(machine);
    expect([...settings(machine), machine.sysfs.get(KNOB)]).toEqual([...HANDED_BACK, '200']);
    expect(machine.state.list()).toEqual([]);
  });

  test('so is one that also has votes, devices and programs', async () => {
    const machine = hot({ [DUTY]: 255, [MODE]: 1 });
    const text = readFileSync(new URL('state-version-1-with-votes.json', import.meta.url), 'utf8');
    machine.state.write('state.json', text);
    const runs = [];
    const runProgram = async (...call) => void runs.push(call);
    await restoreAfterCrash({ ...machine, runProgram, log: () => undefined }, false, { keepVotes: true });
    expect([...settings(machine).slice(1), machine.sysfs.get(`${ZONE}/mode`)]).toEqual(['77', '5', 'disabled']);
    expect(runs).toEqual([[['/bin/true'], 10, { THERMANAGER_VALUE: 'idle' }]]);
    expect(JSON.parse(machine.state.read('state.json'))).toEqual({ ...JSON.parse(text), originals: [], programs: [] });
  });
});

describe('the state file', () => {
  test.each(['', '{"version":1,"orig', 'null', '{"version":1,"originals":[{"name":3}]}', '{"version":2}'])(
    'holding %j is reported and kept, and the cooling goes on',
    async (text) => {
      const machine = hot();
      machine.state.write('state.json', text);
      const daemon = await startDaemon(machine);
      expect(machine.sysfs.get(CAP)).toBe('1200000');
      expect(daemon.logged(/^error: The state file .* cannot be used/)).toHaveLength(1);
      expect(machine.state.read('state.json.unreadable')).toBe(text);
    },
  );

  test('once lost, leaves neither a fan manual at a low duty nor a file throttled', async () => {
    const machine = hot({ [KNOB]: 123 });
    await (await startDaemon(machine, withKnob())).kill();
    machine.sysfs.add({ [TEMP]: 40000, [DUTY]: 100 });
    machine.state.write('state.json', 'damaged');
    await expect(restore(machine)).rejects.toThrow(/damaged/);
    await (await startDaemon(machine, withKnob())).stop();
    expect([machine.sysfs.get(DUTY), machine.sysfs.get(KNOB)]).toEqual(['255', '200']);
  });

  test('on a full disk is reported once, and written when there is room', async () => {
    const machine = hot();
    machine.state.full = true;
    const daemon = await startDaemon(machine);
    await pass(60);
    expect(machine.sysfs.get(CAP)).toBe('1200000');
    expect(daemon.logged(/Cannot save .*no space/)).toHaveLength(1);
    machine.state.full = false;
    await pass(3);
    await daemon.kill();
    await restore(machine);
    expect(settings(machine)).toEqual(HANDED_BACK);
  });
});

describe('a halt', () => {
  test('that is under way keeps the cooling through a stop and a restore, unless forced', async () => {
    const machine = hot({ [TEMP]: 110000 });
    const daemon = await startDaemon(machine);
    await pass(5.1);
    await daemon.stop();
    expect(await restore(machine)).toBe('halting');
    expect(settings(machine)).toEqual(['600000', '255', '1']);
    await restore(machine, true);
    expect(settings(machine)).toEqual(HANDED_BACK);
  });

  test('that is carried out does not weaken what its own level wrote', async () => {
    const machine = hot({ [TEMP]: 110000 });
    const xml = boardConfig().replace(/(level="3"><value resource="cpu">)600000/, '$1300000');
    await startDaemon(machine, xml, { host: { runProgram: async () => undefined } });
    await pass(10);
    expect(machine.sysfs.writesTo(CAP)).toEqual(['300000']);
  });

  test('that was cancelled does not', async () => {
    const machine = hot({ [TEMP]: 110000 });
    const daemon = await startDaemon(machine);
    machine.sysfs.set(TEMP, 90000);
    await pass(10);
    await daemon.stop();
    expect(daemon.eventsOf('halt')).toEqual([]);
    expect(settings(machine)).toEqual(HANDED_BACK);
  });
});

test('an output that is wanted again during a slow hand-back keeps its cooling and its original', async () => {
  const machine = hot({ [KNOB]: 123 });
  const { sysfs } = machine;
  const withoutDefault = withKnob().replace('<threshold><mitigation name="extra" level="off"/></threshold>', '');
  await (await startDaemon(machine, withoutDefault)).kill();
  sysfs.set(TEMP, 40000);
  sysfs.fault = (operation, _, value) => (operation === 'write' && value === '123' ? 1500 : undefined);
  const daemon = await startDaemon(machine, withoutDefault, { interval: 0.1 });
  sysfs.set(TEMP, 80000);
  await pass(1.6);
  sysfs.fault = () => undefined;
  expect(machine.state.read('state.json')).toContain('"123"');
  await pass(1);
  expect(sysfs.get(KNOB)).toBe('50');
  await daemon.stop();
  expect(sysfs.get(KNOB)).toBe('123');
});
