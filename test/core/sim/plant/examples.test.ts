import { describe, expect, test } from 'vitest';
import { loadPlant, NO_DAEMON, runClosedLoop } from '../../../../src/core/sim/plant/index.js';
import { BUILT_IN_LOADS } from '../../../../src/core/sim/plant/load-profile.js';
import { example } from '../../../support/plants.js';
import { SLOW } from '../../../support/slow.js';

const forever = (fan) => [{ fan, from: 60, to: Infinity }];

describe('the desktop example, on the desktop plant', () => {
  const desktop = loadPlant('desktop');
  const both = (options, plant = desktop) =>
    [example('desktop'), NO_DAEMON].map((config) => runClosedLoop(config, plant, options));

  test.each(['idle', 'spikes'])('runs no fan faster than the firmware does, and changes no level: %s', (name) => {
    const [ours, firmware] = both({ load: BUILT_IN_LOADS.get(name) });
    for (const [fan, { max }] of Object.entries(firmware.fans)) expect(ours.fans[fan].max).toBeLessThan(max + 0.5);
    expect(ours.levelChanges).toBe(0);
  });

  test('is as fast under load, and within 1 °C', () => {
    const [ours, firmware] = both({});
    expect(ours.work).toBeCloseTo(100);
    expect(ours.peak).toBeLessThan(firmware.peak + 1);
  });

  test('cools a hot drive that the firmware ignores', () => {
    const nodes = desktop.nodes.map((node) => (node.name === 'drive' ? { ...node, watts: 9 } : node));
    const [ours, firmware] = both({ load: BUILT_IN_LOADS.get('idle') }, { ...desktop, nodes });
    expect(ours.peaks.nvme).toBeLessThan(firmware.peaks.nvme - 5);
  });

  test("answers a stall of the processor's fan with the case fans", () => {
    const [ours] = both({ load: BUILT_IN_LOADS.get('idle'), stalls: forever('cpu-fan') });
    expect([ours.fans['rear-fan'].max, ours.fans['front-fan'].max]).toEqual([100, 100]);
  });
});

describe('the NAS example, on a made-up box', () => {
  const box = {
    version: 1,
    ambient: 25,
    nodes: [
      { name: 'die', capacity: 20 },
      { name: 'bay', capacity: 2000, watts: 26 },
    ],
    links: [
      { from: 'die', to: 'bay', resistance: 3 },
      { from: 'bay', to: 'ambient', resistance: 1.5 },
    ],
    sensors: [
      { name: 'disks', node: 'bay', step: 1 },
      { name: 'cpu', node: 'die', step: 1 },
    ],
    sources: [{ name: 'cpu', node: 'die', idleWatts: 3, watts: 12, mhz: 2900 }],
    fans: [{ name: 'fan', from: 'bay', to: 'ambient', resistance: 0.3, startDuty: 0.4, stopDuty: 0.2 }],
  };
  const run = (options) => runClosedLoop(example('nas'), box, { duration: 3 * 3600, ...options });

  test('starts its fan, and keeps the disks under 50 °C at full speed, also with one pulled out', SLOW, () => {
    for (const set of [[], [{ resource: 'disk2', value: NaN, from: 1800, to: Infinity }]]) {
      const { peak, work, halted, fans } = run({ set });
      expect(peak).toBeLessThan(50);
      expect([work, halted, fans.fan.timeStanding]).toEqual([expect.closeTo(100), false, 0]);
      expect(fans.fan.max === 100, 'the fan is at full speed only for the missing disk').toBe(set.length > 0);
    }
  });

  test('slows down when its fan stalls, and powers off when the disks cook', SLOW, () => {
    const { work, halted } = run({ stalls: forever('fan') });
    expect(work).toBeLessThan(50);
    expect(halted).toBe(true);
  });
});
