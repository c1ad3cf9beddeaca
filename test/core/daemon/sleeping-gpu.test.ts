import { describe, expect, test } from 'vitest';
import { renderMetrics } from '../../../src/core/daemon/metrics/metrics.js';
import { boardConfig, boardFiles, extraControl } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const GPU = '/sys/class/hwmon/hwmon3';
const EDGE = `${GPU}/temp1_input`;
const STATUS = `${GPU}/device/power/runtime_status`;
const LOAD = `${GPU}/device/gpu_busy_percent`;
const INTERRUPTS = '/sys/kernel/irq/77/per_cpu_count';
const BY_CHIP = '<resource name="gpu" type="hwmon" chip="amdgpu" channel="temp1" min="30000"/>';
const BY_PATH = `<resource name="gpu" type="sysfs-ro" min="30000">${EDGE}</resource>`;

/** As in amdgpu_pm.c, each read wakes the card and restarts its timer of 5 s, which the kernel may stretch by a quarter. */
function machineWithGpu(files = {}) {
  const machine = fakeMachine({
    ...boardFiles(),
    [`${GPU}/name`]: 'amdgpu',
    [EDGE]: 42000,
    [STATUS]: 'suspended',
    [LOAD]: 0,
    [`${GPU}/device/power/control`]: 'auto',
    [`${GPU}/device/msi_irqs/77`]: 'msi',
    [INTERRUPTS]: '0,10',
    ...files,
  });
  const { sysfs } = machine;
  let timer;
  const card = {
    isHeld: false,
    touch() {
      sysfs.set(STATUS, 'active');
      clearTimeout(timer);
      timer = setTimeout(() => card.isHeld || sysfs.set(STATUS, 'suspended'), 6250);
    },
  };
  sysfs.fault = (_, path) => void (path.startsWith(GPU) && card.touch());
  return { machine, sysfs, card };
}

const watching = (resources, sensor = 'gpu') =>
  boardConfig({
    resources: `${resources}<resource name="note" type="echo"/>`,
    rest: extraControl('note', 0, 1, sensor),
  });

describe('a GPU that sleeps', () => {
  test.each([
    ['by its chip', BY_CHIP, 'gpu'],
    ['by a plain path', BY_PATH, 'gpu'],
    ['with a long interval', BY_CHIP.replace('min=', 'interval="10min" min='), 'gpu'],
    ['in a union', `${BY_CHIP}<resource name="x" type="union" min="30000"><resource name="gpu"/></resource>`, 'x'],
    ['in an average', `${BY_CHIP}<resource name="x" type="smooth" resource="gpu" time="60s" min="30000"/>`, 'x'],
    [
      'in an average of a sum',
      `${BY_CHIP}<resource name="x" type="smooth" resource="sum" time="0.2s" min="35000"/>
      <resource name="sum" type="linear"><resource name="gpu" weight="0.9"/><resource name="soc" weight="0.1"/></resource>`,
      'x',
    ],
  ])('is neither read nor lost, and is seen when it wakes hot: %s', async (_, resources, sensor) => {
    const { machine, sysfs, card } = machineWithGpu();
    const daemon = await startDaemon(machine, watching(resources, sensor));
    await pass(61);
    expect([sysfs.reads[EDGE], daemon.levelOf('extra')]).toEqual([undefined, 0]);

    sysfs.set(EDGE, 95000);
    card.touch();
    await pass(2);
    expect(daemon.levelOf('extra')).toBe(1);
    expect(daemon.eventsOf('sensor-lost')).toEqual([]);
    expect(daemon.logged(/reading-scale/)).toEqual([]);
  });

  test('is no reason to exit or to refuse a reload when it is the only sensor, and the metrics say so', async () => {
    const xml = `<thermanager><resources>${BY_CHIP}<resource name="note" type="echo"/></resources>
      ${extraControl('note', 0, 1, 'gpu')}</thermanager>`;
    const daemon = await startDaemon(machineWithGpu().machine, xml);
    await pass(30);
    await daemon.reload(xml.replace('75000', '76000'));
    await pass(1);
    expect(daemon.logged(/Reloaded/)).toHaveLength(1);
    const metrics = renderMetrics(daemon.loop);
    expect(metrics).toContain('thermanager_sensor_asleep{sensor="gpu"} 1');
    expect(metrics).toContain('thermanager_sensor_up{sensor="gpu"} 1');
    expect(metrics).not.toMatch(/sensor_(celsius|reading)\{/);
  });

  test('releases a threshold that clears below room temperature', async () => {
    const { machine, sysfs } = machineWithGpu({ [STATUS]: 'active', [EDGE]: 80000 });
    const daemon = await startDaemon(machine, watching(BY_CHIP).replaceAll('clear="70000"', 'clear="15000"'));
    expect(daemon.levelOf('extra')).toBe(1);
    sysfs.set(STATUS, 'suspended');
    await pass(2);
    expect(daemon.eventsOf('level').at(-1)).toMatchObject({ control: 'extra', to: 0, cause: { asleep: true } });
  });

  test('rests a governor, which takes the jump on waking for no trend', async () => {
    const { machine, sysfs, card } = machineWithGpu({ [EDGE]: 65000 });
    const rest = `<control name="card"><levels resource="note" from="0" to="9" count="10"/></control>
      <governor sensor="gpu" type="pid" target="70000" kp="0.1" ki="0.01" kd="5"><actor control="card"/></governor>`;
    const daemon = await startDaemon(
      machine,
      boardConfig({ resources: `${BY_CHIP}<resource name="note" type="echo"/>`, rest }),
    );
    await pass(30);
    card.touch();
    await pass(30);
    expect(daemon.eventsOf('level').filter(({ control, to }) => control === 'card' && to > 0)).toEqual([]);
    sysfs.set(EDGE, 90000);
    await pass(10);
    expect(daemon.levelOf('card')).toBeGreaterThan(0);
  });

  test.each([
    ['EPERM', 'suspended', 0],
    ['EBUSY', 'suspending', 0],
    ['EINVAL', 'resuming', 0],
    ['EPERM', 'active', 1],
    ['EIO', 'resuming', 1],
  ])('a read that fails with %s as it becomes %s makes %i losses', async (code, status, losses) => {
    const { machine, sysfs } = machineWithGpu({ [STATUS]: 'active', [EDGE]: 65000 });
    const daemon = await startDaemon(machine, watching(BY_CHIP));
    sysfs.fault = (_, path) => (path === EDGE ? (sysfs.set(STATUS, status), code) : undefined);
    await pass(5);
    expect(daemon.eventsOf('sensor-lost')).toHaveLength(losses);
  });

  test('is lost when it is removed', async () => {
    const { machine, sysfs } = machineWithGpu();
    const daemon = await startDaemon(machine, watching(BY_CHIP));
    sysfs.remove(GPU);
    await pass(3);
    expect(daemon.eventsOf('sensor-lost')).toHaveLength(1);
  });

  test('another device that is suspended is read as usual', async () => {
    const { machine } = machineWithGpu({ [`${GPU}/name`]: 'nvme', [EDGE]: 80000 });
    expect((await startDaemon(machine, watching(BY_PATH))).levelOf('extra')).toBe(1);
  });
});

describe('a GPU that is awake', () => {
  const awake = async (files = {}) => {
    const parts = machineWithGpu({ [STATUS]: 'active', ...files });
    return { ...parts, daemon: await startDaemon(parts.machine, watching(BY_CHIP)) };
  };

  /** The most seconds in a row, of these many, in which it was not read. */
  async function longestUnread(sysfs, seconds, eachSecond = () => undefined) {
    let [longest, unread] = [0, 0];
    for (let second = 0; second < seconds; second++) {
      const before = sysfs.reads[EDGE];
      eachSecond(second);
      await pass(1);
      unread = sysfs.reads[EDGE] === before ? unread + 1 : 0;
      longest = Math.max(longest, unread);
    }
    return longest;
  }

  test('falls asleep while it is idle and cool, each time that it was woken', async () => {
    const { sysfs, card, daemon } = await awake();
    for (let round = 0; round < 3; round++) {
      await pass(14);
      expect(sysfs.get(STATUS)).toBe('suspended');
      card.touch();
    }
    expect(daemon.eventsOf('sensor-lost')).toEqual([]);
  });

  test.each([0, 3, 7, 11])(
    'falls asleep though its fan is driven, when it has been in use for %i s',
    async (seconds) => {
      const { machine, sysfs } = machineWithGpu({
        [STATUS]: 'active',
        [LOAD]: 50,
        [`${GPU}/pwm1`]: 70,
        [`${GPU}/pwm1_enable`]: 2,
        [`${GPU}/fan1_input`]: 900,
      });
      const resources = `${BY_CHIP}<resource name="blower" type="pwm" chip="amdgpu" channel="pwm1"/>`;
      await startDaemon(machine, boardConfig({ resources, rest: extraControl('blower', 80, 255, 'gpu') }));
      await pass(seconds);
      sysfs.set(LOAD, 0);
      await pass(120);
      expect([sysfs.get(`${GPU}/pwm1`), sysfs.get(STATUS)]).toEqual(['80', 'suspended']);
    },
  );

  test.each([
    ['busy', { [LOAD]: 40 }],
    ['warm', { [EDGE]: 61000 }],
    ['hot at another sensor', { [`${GPU}/temp2_input`]: 85000 }],
    ['not allowed to sleep', { [`${GPU}/device/power/control`]: 'on' }],
    ['slow to fall asleep', { [`${GPU}/device/power/autosuspend_delay_ms`]: 60000 }],
    ['lighting a screen', { [`${GPU}/device/drm/card1/card1-DP-1/enabled`]: 'enabled' }],
    ['warming up', {}, (sysfs, second) => sysfs.set(EDGE, 43000 + 800 * second)],
    ['finishing work', {}, (sysfs, second) => sysfs.set(INTERRUPTS, `0,${11 + second}`)],
  ])('is read at every poll while it is %s', async (_, files, change = () => undefined) => {
    const { sysfs } = await awake(files);
    expect(await longestUnread(sysfs, 20, (second) => change(sysfs, second))).toBeLessThanOrEqual(2);
  });

  test.each([
    ['at the next poll if it raises an interrupt', '0,11', 2],
    ['after the lull if it raises none', '0,10', 8],
  ])('work that starts in a lull is seen %s', async (_, interrupts, seconds) => {
    const { sysfs, card, daemon } = await awake();
    await pass(2.5);
    card.isHeld = true;
    sysfs.add({ [EDGE]: 90000, [INTERRUPTS]: interrupts });
    await pass(seconds);
    expect(daemon.levelOf('extra')).toBe(1);
  });

  test('is seldom left unread if something else keeps it awake', async () => {
    const { sysfs, card } = await awake();
    card.isHeld = true;
    expect(await longestUnread(sysfs, 11)).toBeGreaterThan(5);
    expect(await longestUnread(sysfs, 38)).toBeLessThanOrEqual(2);
  });
});
