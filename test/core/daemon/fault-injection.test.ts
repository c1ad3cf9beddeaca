import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { boardConfig, boardFiles, CAP, CHIP, DUTY, MODE, POLICY, TEMP, ZONE } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

/** A second sensor that always works, so that a restart never finds no sensor at all. */
const XML = boardConfig({
  resources: '<resource name="air" type="sysfs-ro">/sys/air</resource>',
  rest: '<configuration sensor="air"><threshold><mitigation name="cpu" level="off"/></threshold></configuration>',
});

const fault = fc.oneof(
  fc.record({
    kind: fc.constant('driver'),
    path: fc.constantFrom(TEMP, TEMP, CAP, DUTY, MODE),
    effect: fc.constantFrom('EIO', 'EAGAIN', 'ENODATA', 'EBUSY', 'EINVAL', 100, 3000, 40_000),
    period: fc.integer({ min: 1, max: 3 }),
  }),
  fc.record({ kind: fc.constant('garbage'), text: fc.constantFrom('', 'N/A', '-274000') }),
  fc.record({ kind: fc.constant('vanish'), directory: fc.constantFrom(ZONE, CHIP, POLICY) }),
  fc.record({ kind: fc.constantFrom('restart', 'reload', 'firmware', 'full-disk') }),
);

/** The temperature only rises, and stays short of the halt: any drop in cooling, and any halt, is a fault's doing. */
const episode = fc.record({
  faults: fc.array(fault, { maxLength: 3 }),
  seconds: fc.constantFrom(0.1, 1, 4, 15),
  warming: fc.integer({ min: 0, max: 9000 }),
});

const capFor = (temperature) => (temperature >= 85000 ? 600000 : temperature >= 75000 ? 1200000 : 1800000);
const dutyFor = (temperature) => (temperature >= 60000 ? 255 : 100);

async function live(episodes) {
  vi.clearAllTimers();
  let temperature = 56000;
  const machine = fakeMachine({ ...boardFiles(temperature), '/sys/air': 25000 });
  const { sysfs, state } = machine;
  const runs = [await startDaemon(machine, XML)];

  // What the daemon has been shown to need: the hottest temperature that it has answered with a level.
  let needed = { cap: Infinity, duty: 0 };
  const drops = [];
  const watch = (operation, path, value) => {
    if (operation !== 'write') return;
    if ((path === CAP && value > needed.cap) || (path === DUTY && value < needed.duty)) drops.push([path, value]);
    // Mode 5 leaves the fan to its firmware, which is right while its duty cannot be written.
    if (path === MODE && !['1', '5'].includes(value)) drops.push([path, value]);
    if (path === CAP) needed.cap = Math.min(needed.cap, Math.max(value, capFor(temperature)));
    if (path === DUTY) needed.duty = Math.max(needed.duty, Math.min(value, dutyFor(temperature)));
  };

  for (const { faults, seconds, warming } of episodes) {
    temperature = Math.min(104000, temperature + warming);
    sysfs.set(TEMP, temperature);
    let calls = 0;
    const drivers = faults.filter(({ kind }) => kind === 'driver');
    sysfs.fault = (operation, path, value) =>
      watch(operation, path, value) ??
      drivers.find((each) => each.path === path && ++calls % each.period === 0)?.effect;

    const unplugged = new Map();
    for (const { kind, text, directory } of faults) {
      if (kind === 'garbage' && !unplugged.has(ZONE)) sysfs.set(TEMP, text);
      if (kind === 'vanish' && !unplugged.has(directory)) unplugged.set(directory, sysfs.remove(directory));
      if (kind === 'firmware' && !unplugged.has(CHIP)) sysfs.set(MODE, 5);
      if (kind === 'reload') await runs.at(-1).reload(XML);
      if (kind === 'full-disk') state.full = true;
      if (kind === 'restart') {
        await runs.at(-1).kill();
        runs.push(await startDaemon(machine, XML));
      }
    }
    await pass(seconds);
    state.full = false;
    for (const [directory, files] of unplugged) sysfs.plug(directory, files);
    if (unplugged.has(POLICY)) sysfs.set(CAP, 2000000);
  }

  sysfs.set(TEMP, temperature);
  sysfs.fault = watch;
  await pass(90);
  const settled = [CAP, DUTY, MODE].map((path) => Number(sysfs.get(path)));
  needed = { cap: Infinity, duty: 0 };
  sysfs.fault = () => undefined;
  await runs.at(-1).stop();
  return { temperature, drops, settled, runs, handedBack: [CAP, MODE].map((path) => sysfs.get(path)) };
}

test('through random faults, cooling never drops, nothing halts, and the outputs converge', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(episode, { minLength: 4, maxLength: 14 }), async (episodes) => {
      const { temperature, drops, settled, runs, handedBack } = await live(episodes);
      expect(drops).toEqual([]);
      expect(runs.flatMap((run) => run.eventsOf('halt-armed'))).toEqual([]);
      expect(settled).toEqual([capFor(temperature), dutyFor(temperature), 1]);
      expect(runs.at(-1).outcome).toBe(true);
      expect(handedBack).toEqual(['2000000', '5']);
    }),
    { numRuns: Number(process.env.FAULT_RUNS ?? 150) },
  );
});
