import { describe, expect, test } from 'vitest';
import { restoreAfterCrash } from '../../../src/core/daemon/hand-back/restore.js';
import { renderMetrics } from '../../../src/core/daemon/metrics/metrics.js';
import { boardFiles, CAP, CHIP, DUTY, MODE, POLICY, TEMP } from '../../support/board.js';
import { fanConfig, TACH, turningFan } from '../../support/turning-fan.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const THROTTLE_ON_STALL = {
  resources: `<resource name="cpu" type="cpufreq">${POLICY}</resource><resource name="stuck" type="stalled" resource="fan"/>`,
  rest: `<control name="cpu">
      <mitigation level="0"><value resource="cpu">1800000</value></mitigation>
      <mitigation level="1"><value resource="cpu">600000</value></mitigation>
    </control>
    <configuration sensor="stuck">
      <threshold><mitigation name="cpu" level="0"/></threshold>
      <threshold trigger="1" clear="0"><mitigation name="cpu" level="1"/></threshold>
    </configuration>`,
};

async function running(duties, options = {}, rotor = {}, files = {}) {
  const machine = fakeMachine({ ...boardFiles(), ...files });
  const fan = turningFan(machine, rotor);
  const xml = fanConfig(duties, options);
  const daemon = await startDaemon(machine, xml);
  await pass(5);
  return { machine, sysfs: machine.sysfs, fan, daemon, xml };
}

const fanEvents = ({ events }) => events.filter(({ event }) => event.startsWith('fan-')).map(({ event }) => event);
const statusOf = ({ state }) => JSON.parse(state.read('status.json')).outputs.find(({ name }) => name === 'fan');

describe('start', () => {
  test('a fan that stands gets the start duty for the start time, and then its own', async () => {
    const { sysfs, fan, daemon } = await running([0, 85], { fan: 'start="120" start-time="3s"' });
    expect(fan.isTurning).toBe(false);
    sysfs.set(TEMP, 55000);
    while (sysfs.get(DUTY) === '0') await pass(0.01);
    await pass(2.95);
    expect(sysfs.get(DUTY)).toBe('120');
    await pass(60);
    expect([sysfs.writesTo(DUTY), fan.isTurning]).toEqual([['0', '120', '85'], true]);
    expect(daemon.applied).toEqual(['fan = 0', 'fan = 85']);
  });

  test('the time counts from when the duty has reached the chip', async () => {
    const { sysfs, fan } = await running([0, 85], { fan: 'start="120" tach="none"' });
    sysfs.fault = (operation, path, value) => (path === DUTY && value === '120' ? 1500 : undefined);
    sysfs.set(TEMP, 55000);
    await pass(20);
    expect([sysfs.get(DUTY), fan.isTurning]).toEqual(['85', true]);
  });

  test('a fan that turns gets no pulse, when it is taken over or later', async () => {
    const { sysfs } = await running([60, 85], { fan: 'start="120"' });
    sysfs.set(TEMP, 55000);
    await pass(20);
    expect(sysfs.writesTo(DUTY)).toEqual(['60', '85']);
  });

  test.each(['', 'tach="none"'])('a fan that its firmware had stopped gets one (%s)', async (tach) => {
    const { sysfs, fan } = await running([85], { fan: `start="120" ${tach}` }, { firmwareDuty: 0 }, { [DUTY]: 0 });
    expect([sysfs.writesTo(DUTY), fan.isTurning]).toEqual([['120', '85'], true]);
  });

  test('a higher duty does not wait for the pulse, and 0 ends it', async () => {
    const { sysfs } = await running([0, 85, 200], { fan: 'start="120" start-time="20s"' });
    for (const temperature of [55000, 65000, 55000, 30000]) {
      sysfs.set(TEMP, temperature);
      await pass(3);
    }
    expect(sysfs.writesTo(DUTY)).toEqual(['0', '120', '200', '120', '0']);
  });

  test.each([
    ['has turned before', {}, {}],
    ['has never been seen to turn', { firmwareDuty: 0 }, { [DUTY]: 0 }],
  ])('without the attribute, a fan that %s is kicked from 0 to 85', async (_, rotor, files) => {
    const { sysfs, fan, daemon } = await running([0, 85], {}, rotor, files);
    sysfs.set(TEMP, 55000);
    await pass(60);
    expect([sysfs.writesTo(DUTY), fan.isTurning, fanEvents(daemon)]).toEqual([['0', '85', '255', '85'], true, []]);
  });
});

describe('a fan that stops', () => {
  test('is kicked, is stalled after 10 s, and recovers', async () => {
    const { machine, sysfs, fan, daemon } = await running([100], THROTTLE_ON_STALL);
    fan.isBlocked = true;
    await pass(10);
    expect(sysfs.writesTo(DUTY)).toContain('255');
    expect([fanEvents(daemon), sysfs.get(CAP)]).toEqual([[], '1800000']);
    await pass(4);
    expect(daemon.eventsOf('fan-stalled')).toEqual([{ t: expect.any(Number), event: 'fan-stalled', resource: 'fan' }]);
    expect([sysfs.get(CAP), statusOf(machine).stalled]).toEqual(['600000', true]);
    expect(renderMetrics(daemon.loop)).toMatch(/fan_rpm{resource="fan"} 0\n[^]*fan_stalled{resource="fan"} 1\n/);

    await pass(300);
    fan.isBlocked = false;
    await pass(40);
    expect(fanEvents(daemon)).toEqual(['fan-stalled', 'fan-recovered']);
    expect([sysfs.get(DUTY), sysfs.get(CAP), statusOf(machine).stalled]).toEqual(['100', '1800000', false]);
    expect(daemon.logs).toHaveLength(2);
  });

  test('for a moment is no stall', async () => {
    const { sysfs, fan, daemon } = await running([100]);
    fan.isBlocked = true;
    await pass(2);
    fan.isBlocked = false;
    await pass(60);
    expect([fanEvents(daemon), fan.isTurning, sysfs.get(DUTY)]).toEqual([[], true, '100']);
  });

  test('because its duty is too low gets a higher one, and is not kicked for ever', async () => {
    const { sysfs, fan, daemon } = await running([20]);
    await pass(60);
    const writes = sysfs.writesTo(DUTY).length;
    await pass(600);
    expect([fan.isTurning, sysfs.get(DUTY), sysfs.writesTo(DUTY).length]).toEqual([true, '52', writes]);
    expect(fanEvents(daemon)).toEqual([]);
    expect(daemon.logs.at(-1)).toMatch(/fan: it keeps stopping, so it gets at least 52/);
  });

  test.each([
    ['nct6775', 0],
    ['thinkpad', 31],
    ['dell_smm', 63],
  ])('on %s at duty %d is meant to', async (chip, duty) => {
    const { sysfs, daemon } = await running([duty], { chip }, { turnsFrom: 64 }, { [`${CHIP}/name`]: chip });
    await pass(60);
    expect([sysfs.get(TACH), fanEvents(daemon), [...new Set(sysfs.writesTo(DUTY))]]).toEqual(['0', [], [`${duty}`]]);
  });

  test('is no longer stalled once it is meant to stand, but still is under its firmware', async () => {
    const { sysfs, fan, daemon } = await running([0, 'auto', 200]);
    sysfs.set(TEMP, 65000);
    fan.isBlocked = true;
    await pass(20);
    sysfs.set(TEMP, 55000);
    await pass(60);
    expect(fanEvents(daemon)).toEqual(['fan-stalled']);
    sysfs.set(TEMP, 30000);
    await pass(3);
    expect(fanEvents(daemon)).toEqual(['fan-stalled', 'fan-recovered']);
  });

  test('stays stalled through a reload and a crash, though it never turns again', async () => {
    const { machine, sysfs, fan, daemon, xml } = await running([100], THROTTLE_ON_STALL);
    fan.isBlocked = true;
    await pass(20);
    await daemon.reload(xml.replace('channel="pwm1"', 'channel="pwm1" device="hwmon0"'));
    await pass(20);
    expect([sysfs.get(CAP), fanEvents(daemon)]).toEqual(['600000', ['fan-stalled']]);
    await daemon.kill();
    await restoreAfterCrash({ ...machine, log: () => undefined }, false, { keepVotes: true });
    sysfs.writes.length = 0;
    const next = await startDaemon(machine, xml);
    await pass(60);
    expect([sysfs.writesTo(CAP), fanEvents(next)]).toEqual([['600000'], ['fan-stalled']]);
  });

  test('is handed back as it was found, even during a kick', async () => {
    const { sysfs, fan, daemon } = await running([100]);
    fan.isBlocked = true;
    while (sysfs.get(DUTY) !== '255') await pass(0.1);
    expect(await daemon.stop()).toBe(true);
    await pass(60);
    expect([sysfs.get(MODE), sysfs.get(DUTY)]).toEqual(['5', '77']);
  });
});

describe('the tachometer', () => {
  const dead = (fan) => running([255], { fan }, { startsAt: 999 });

  test('that has never turned counts only if the config names it', async () => {
    const [named, unnamed, none] = [await dead('tach="fan1"'), await dead(''), await dead('tach="none"')];
    await pass(60);
    expect([named, unnamed, none].map(({ daemon }) => fanEvents(daemon))).toEqual([['fan-stalled'], [], []]);
    expect(unnamed.daemon.logs).toEqual([expect.stringMatching(/fan1 reads 0 rpm at full duty, and has never turned/)]);
    expect([none.daemon.logs, none.sysfs.reads[TACH]]).toEqual([[], undefined]);
  });

  test('may have another number than the duty', async () => {
    const { fan, daemon } = await running(
      [100],
      { fan: 'tach="fan2"' },
      { tach: `${CHIP}/fan2_input` },
      { [TACH]: 900 },
    );
    fan.isBlocked = true;
    await pass(15);
    expect(fanEvents(daemon)).toEqual(['fan-stalled']);
  });

  test.each(['EIO', 'hang'])('proves nothing and delays nothing when it gives %s', async (fault) => {
    const { sysfs, daemon } = await running([100, 200]);
    sysfs.fault = (_, path) => (path === TACH ? fault : undefined);
    await pass(30);
    sysfs.set(TEMP, 55000);
    await pass(2.1);
    expect([sysfs.writesTo(DUTY), fanEvents(daemon)]).toEqual([['100', '200'], []]);
    expect(daemon.logs).toEqual([expect.stringMatching(/its tachometer fan1 cannot be read/)]);
    expect(sysfs.pendingReads[TACH]).toBeLessThanOrEqual(1);
    expect(await daemon.stop()).toBe(true);
  });
});
