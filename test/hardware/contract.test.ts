import { describe, expect, test } from 'vitest';
import { FIRMWARE_FANS, MODELS, OUTPUTS, SENSORS } from '../support/drivers/index.js';
import { Bench, COLD, FOLLOW, HOT } from '../support/faults/bench.js';
import {
  APPLY,
  GRACE,
  HUNG_READ,
  POLL,
  RETRY,
  RETRY_AFTER_REFUSAL,
  SILENT_DRIVER,
  UNDO,
} from '../support/faults/bounds.js';
import { restoreOn, useModelledMachines } from '../support/faults/processes.js';
import { isNumbered, Stranger, twinOf } from '../support/faults/stranger.js';
import { pass } from '../support/virtual-daemon.js';

useModelledMachines();

/** Long enough for a daemon that spends a thread on each retry to have none left. */
const LONG_HANG = 300;

/** A case that does not apply to a model is left out, so that "skipped" keeps meaning "not checked here". */
const NO_TEST = Object.assign(() => undefined, { each: () => NO_TEST });
const testIf = (applies) => (applies ? test : NO_TEST);

function renumber({ machine }, device) {
  const stranger = new Stranger(device, 0);
  machine.renumber(device, stranger);
  return stranger;
}

function addTwin({ machine }, device) {
  const twin = twinOf(device);
  machine.plug(twin, 0);
  return twin;
}

describe.each(OUTPUTS)('the output %s', (name) => {
  const model = new MODELS[name]();
  const newBench = () => new Bench({ output: name });
  const retryTime = (model.program ? RETRY_AFTER_REFUSAL : RETRY) + APPLY;

  const expectFullCooling = (cooling) => expect(cooling).toBeGreaterThanOrEqual(model.mostCoolingAsked);

  /** After an exit at a high temperature. */
  function expectHandedBack({ output }) {
    if (output.role === 'throttle') expect(output.cooling, 'the throttling').toBe(0);
    else if (model.firmwareInCharge) expect(output.firmwareInCharge, 'the firmware is in charge').toBe(true);
    else expectFullCooling(output.cooling);
  }

  async function runningHot() {
    const bench = newBench();
    await bench.start(COLD);
    await bench.warmTo(HOT);
    return bench;
  }

  test('follows the temperature up and down', async () => {
    const bench = await runningHot();
    expectFullCooling(await bench.leastCoolingFor(60));
    expect(bench.output.firmwareInCharge).toBe(false);
    await bench.warmTo(COLD);
    expect(bench.output.cooling).toBeLessThanOrEqual(model.role === 'fan' ? 0.51 : 0);
    expect([...bench.machine.misuses]).toEqual([]);
  });

  test('is left in peace while it holds its value, however that reads back', async () => {
    const bench = newBench();
    await bench.start(77);
    await pass(10);
    const { writes } = bench.machine;
    const before = writes.length;
    await pass(50);
    const since = writes.slice(before).map(({ text }) => text);
    if (!model.isFed) return expect(since).toEqual([]);
    expect(new Set(since)).toEqual(new Set([writes[before - 1].text]));
    expect(since.length).toBeLessThanOrEqual(5);
  });

  test('is handed back hot', async () => {
    const bench = await runningHot();
    expect(await bench.run.stop()).toBe(true);
    await pass(5);
    expectHandedBack(bench);
  });

  testIf(model.leaveThrottled)('is found throttled', async () => {
    const bench = newBench();
    bench.output.leaveThrottled();
    const found = bench.output.cooling;
    await bench.start(HOT);
    await bench.warmTo(COLD);
    expect(await bench.run.stop()).toBe(true);
    expect(bench.output.cooling).toBe(model.getsBackWhatWasFound ? found : 0);
  });

  testIf(model.limitForAWhile)('keeps nothing of a passing limit', async () => {
    const bench = newBench();
    bench.output.limitForAWhile(true);
    await bench.start(HOT);
    expect(await bench.run.stop()).toBe(true);
    bench.output.limitForAWhile(false);
    expect(bench.output.cooling).toBe(0);
  });

  testIf(model.interfere)('is taken back from firmware or another program', async () => {
    const bench = await runningHot();
    bench.output.interfere();
    await pass(UNDO);
    expectFullCooling(bench.output.cooling);
    expect(bench.output.firmwareInCharge).toBe(false);
  });

  test('is set again after a sleep', async () => {
    const bench = await runningHot();
    bench.machine.sleep(3600);
    await pass(UNDO);
    expectFullCooling(await bench.leastCoolingFor(10));
  });

  testIf(model.raise)("keeps someone else's raise", async () => {
    const bench = newBench();
    await bench.start(62);
    bench.output.raise();
    const raised = bench.output.cooling;
    expect(await bench.leastCoolingFor(90)).toBeGreaterThanOrEqual(raised);
  });

  testIf(model.governor)('is handed back with what its kernel governor wants', async () => {
    const bench = newBench();
    await bench.start(COLD);
    for (const celsius of [81, 82, 83]) await bench.warmTo(celsius, { kernelToo: true });
    expect(await bench.run.stop()).toBe(true);
    expect(bench.output.kernelDemand).toBeGreaterThan(0);
    expect(await bench.leastCoolingFor(10)).toBeGreaterThanOrEqual(bench.output.kernelDemand);
  });

  testIf(!model.isRawFile && !model.program && !model.lastWriteStands)(
    'obeys the stronger of two controls',
    async () => {
      const bench = newBench();
      bench.shareOutput();
      await bench.start(HOT);
      bench.witnessZone.celsius = 62;
      expectFullCooling(await bench.leastCoolingFor(FOLLOW));
      bench.machine.break(bench.witnessZone, { error: 'EIO' });
      expectFullCooling(await bench.leastCoolingFor(GRACE + FOLLOW));
      bench.machine.mend(bench.witnessZone);
      expectFullCooling(await bench.leastCoolingFor(FOLLOW));
    },
  );

  testIf(isNumbered(model))('is followed when it is renumbered', async () => {
    const bench = newBench();
    await bench.start(COLD);
    const stranger = renumber(bench, bench.output);
    await bench.warmTo(HOT);
    expectFullCooling(bench.output.cooling);
    expect(await bench.run.stop()).toBe(true);
    expectHandedBack(bench);
    expect(bench.machine.wasWritten(stranger)).toBe(false);
  });

  testIf(twinOf(model))('is kept to when a twin appears', async () => {
    const bench = newBench();
    await bench.start(COLD);
    const twin = addTwin(bench, bench.output);
    await bench.warmTo(HOT);
    expectFullCooling(bench.output.cooling);
    expect(await bench.run.stop()).toBe(true);
    expectHandedBack(bench);
    expect(bench.machine.wasWritten(twin)).toBe(false);
  });

  test('is driven and handed back when every call takes 1.5 s', async () => {
    const bench = newBench();
    bench.machine.break(bench.output, { delay: 1.5 });
    await bench.start(HOT);
    await bench.expectWitnessToFollow();
    await pass(30);
    expectFullCooling(bench.output.cooling);
    expect(await bench.run.stop()).toBe(true);
    await pass(5);
    expectHandedBack(bench);
  });

  test('is handed back when the stop comes during a slow write', async () => {
    const bench = newBench();
    await bench.start(COLD);
    bench.machine.break(bench.output, { only: 'write', delay: 1, times: 1 });
    bench.setTemperature(HOT);
    while (bench.run.daemon.levelOf('control0') === 0) await pass(0.05);
    expect(await bench.run.stop()).toBe(true);
    await pass(5);
    expectHandedBack(bench);
  });

  testIf(!model.program).each(['read', 'write'])('is handed back though two %ss in a row fail', async (only) => {
    const bench = newBench();
    // The first reads find out what to hand back, and the last writes do it.
    const stumble = () =>
      bench.machine.break(bench.output, { only, error: 'EIO', times: 2, file: hasModeFile(model) ? '_enable' : '' });
    if (only === 'read') stumble();
    await bench.start(HOT);
    await pass(FOLLOW);
    if (only === 'write') stumble();
    expect(await bench.run.stop()).toBe(true);
    expectHandedBack(bench);
  });

  describe.each([
    ['fail', { error: 'EIO', delay: 0.1 }, 15],
    ['hang', { hangs: true }, LONG_HANG],
  ])('when its calls %s', (_, fault, seconds) => {
    test('others go on, and it catches up afterwards', async () => {
      const bench = newBench();
      await bench.start(COLD);
      bench.machine.break(bench.output, fault);
      await bench.warmTo(HOT);
      await pass(seconds);
      await bench.expectWitnessToFollow();
      bench.machine.mend(bench.output);
      await pass(retryTime + 0.1);
      expectFullCooling(bench.output.cooling);
    });

    testIf(!model.program)('the exit says so, and a later restore finishes the job', async () => {
      const bench = await runningHot();
      bench.witnessZone.celsius = HOT;
      await pass(FOLLOW);
      bench.machine.break(bench.output, fault);
      const stoppedAt = bench.machine.now;
      const saidAllIsBack = await bench.run.stop();
      if (fault.hangs) expect(bench.machine.now - stoppedAt).toBeLessThan(SILENT_DRIVER + 1);
      expect(saidAllIsBack).toBeTypeOf('boolean');
      expect(bench.witness.cooling).toBe(0);
      // A fan with no firmware may need no write at all.
      if (saidAllIsBack) expectHandedBack(bench);
      bench.machine.mend(bench.output);
      await pass(1);
      expect(await restoreOn(bench.machine)).toBe(true);
      expectHandedBack(bench);
    });
  });

  testIf(!model.program)('is restored after a SIGKILL', async () => {
    const bench = await runningHot();
    await bench.run.kill();
    expect(await restoreOn(bench.machine)).toBe(true);
    expectHandedBack(bench);
  });

  test('keeps its cooling through a SIGKILL and a restart inside the band, and is still handed back', async () => {
    const bench = await runningHot();
    await bench.warmTo(82);
    await bench.run.kill();
    await bench.start();
    expectFullCooling(await bench.leastCoolingFor(10));
    expect(await bench.run.stop()).toBe(true);
    expectHandedBack(bench);
  });
});

const hasModeFile = (model) => model.directories().some(({ files }) => files.pwm1_enable?.read);

describe.each(FIRMWARE_FANS)('the fan %s, which a pwm cannot drive,', (name) => {
  test.each(['stop', 'kill'])('stays with its firmware while the daemon runs, and after a %s', async (ending) => {
    const bench = new Bench({ output: name });
    await bench.start(COLD);
    await bench.warmTo(HOT);
    await bench.expectWitnessToFollow();
    expect(bench.output.firmwareInCharge).toBe(true);
    await bench.run[ending]();
    await restoreOn(bench.machine);
    await pass(5);
    expect(bench.output.firmwareInCharge).toBe(true);
    expect(bench.output.cooling).toBeGreaterThan(0.8);
  });
});

test('an RDNA3 card is driven by plain writes of a flat curve, and gets its own back', async () => {
  const bench = new Bench({ output: 'AmdgpuRdna3' });
  const card = bench.output;
  card.declareOutput = (name) => `<resource name="${name}" type="sysfs" on-exit="r">${card.curvePath}</resource>`;
  card.valuesFor = (name, share) =>
    [...[25, 45, 65, 85, 100].map((celsius, point) => `${point} ${celsius} ${Math.round(40 + 60 * share)}`), 'c']
      .map((command) => `<value resource="${name}">${command}</value>`)
      .join('');
  await bench.start(55);
  expect(card.cooling).toBe(0.4);
  await bench.warmTo(HOT);
  expect(await bench.leastCoolingFor(30)).toBe(1);
  expect(await bench.run.stop()).toBe(true);
  expect(card.firmwareInCharge).toBe(true);
});

describe.each(SENSORS)('the sensor %s', (name) => {
  const model = new MODELS[name]();

  async function running(celsius) {
    const bench = new Bench({ sensor: name, output: 'CpufreqTable' });
    await bench.start(celsius);
    return bench;
  }

  async function expectToBeFollowed(bench) {
    for (const [celsius, cooling] of [
      [HOT, 1],
      [COLD, 0],
    ]) {
      await bench.warmTo(celsius);
      expect(bench.output.cooling).toBe(cooling);
    }
  }

  test('is followed up and down, and left as it was found', async () => {
    const bench = await running(COLD);
    await expectToBeFollowed(bench);
    expect(await bench.run.stop()).toBe(true);
    expect(bench.sensor.zone?.mode).toBe(model.zone?.mode);
  });

  testIf(isNumbered(model))('is followed when it is renumbered', async () => {
    const bench = await running(HOT);
    renumber(bench, bench.sensor);
    expect(await bench.leastCoolingFor(GRACE + FOLLOW)).toBe(1);
    await expectToBeFollowed(bench);
  });

  testIf(twinOf(model))('is kept to when a twin appears', async () => {
    const bench = await running(HOT);
    addTwin(bench, bench.sensor);
    expect(await bench.leastCoolingFor(GRACE + FOLLOW)).toBe(1);
    await expectToBeFollowed(bench);
  });

  test.each(model.sentinels)('is not taken for cold when it reads "%s"', async (text) => {
    const bench = await running(HOT);
    bench.sensor.falseReading = text;
    expect(await bench.leastCoolingFor(2 * GRACE)).toBe(1);
  });

  test('is followed when every call takes 1.5 s', async () => {
    const bench = await running(COLD);
    bench.machine.break(bench.sensor, { delay: 1.5 });
    await bench.warmTo(HOT);
    await pass(2 * 1.5);
    expect(bench.output.cooling).toBe(1);
    await bench.expectWitnessToFollow();
  });

  test.each([
    ['fail', { error: 'EIO' }, 0],
    ['hang', { hangs: true }, HUNG_READ],
  ])('is protected against when its calls %s, while others go on', async (_, fault, timeToNotice) => {
    const bench = await running(COLD);
    bench.machine.break(bench.sensor, fault);
    await pass(POLL + timeToNotice + GRACE + APPLY);
    expect(bench.output.cooling).toBe(1);
    expect(await bench.leastCoolingFor(LONG_HANG)).toBe(1);
    await bench.expectWitnessToFollow();
    bench.machine.mend(bench.sensor);
    await expectToBeFollowed(bench);
    expect([...bench.machine.misuses]).toEqual([]);
  });

  test('keeps its vote when it fails at the restart after a SIGKILL', async () => {
    const bench = await running(HOT);
    await bench.run.kill();
    for (const device of [bench.sensor, bench.witnessZone]) bench.machine.break(device, { error: 'EIO' });
    await bench.start();
    expect(await bench.leastCoolingFor(3 * GRACE)).toBe(1);
  });
});
