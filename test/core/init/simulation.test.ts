/** @module-tag slow */
// With INIT_FIGURES=1 this prints the table in docs/init.md.
import { describe, expect, it } from 'vitest';
import { BUILT_IN_LOADS, loadPlant, NO_DAEMON, runClosedLoop } from '../../../src/core/sim/plant/index.js';
import { init } from '../../support/init.js';
import { desktop, fanlessBoard, thinkpad } from '../../support/machines.js';

const curveOf = (pairs) => pairs.map(([celsius, duty]) => ({ celsius, duty: duty / 255 }));
/** It never passes 40 %. */
const LAZY = [
  [50, 64],
  [110, 102],
];
/** It never passes 25 %. */
const LAZY_LAPTOP = [
  [50, 25],
  [110, 64],
];

function lazyDesktop() {
  const plant = loadPlant('desktop');
  const lazy = (fan) => ({ ...fan, firmware: { ...fan.firmware, points: curveOf(LAZY) } });
  return { ...plant, fans: plant.fans.map((fan) => (fan.name === 'gpu-fan' ? fan : lazy(fan))) };
}

/** The shipped laptop, with firmware for its fan and a processor that limits itself. */
function laptop(curve) {
  const { sources, fans, ...plant } = loadPlant('laptop');
  const firmware = { sensor: 'package', seconds: 5, points: curveOf(curve) };
  return {
    ...plant,
    sources: [{ ...sources[0], throttleAt: 100 }],
    fans: [{ ...fans[0], duty: undefined, firmware }],
  };
}

function boardWithHeatsink() {
  const plant = loadPlant('fanless-board');
  return { ...plant, links: plant.links.map((link) => (link.to === 'ambient' ? { ...link, resistance: 4 } : link)) };
}

/** Each load's results, without a daemon and with the config from `init`. */
async function trial(name, files, plant) {
  const { config } = await init(files);
  const [idle, spikes, sustained] = ['idle', 'spikes', 'sustained'].map((load) => {
    const [without, withConfig] = [NO_DAEMON, config].map((each) =>
      runClosedLoop(each, plant, { load: BUILT_IN_LOADS.get(load), duration: 1200 }),
    );
    return { without, withConfig };
  });
  if (process.env.INIT_FIGURES) {
    const cell = ({ without, withConfig }, key) =>
      without[key] === null ? 'none' : `${without[key].toFixed(0)} → ${withConfig[key].toFixed(0)}`;
    const cells = [
      [idle, 'meanFan'],
      [spikes, 'meanFan'],
      [sustained, 'meanFan'],
      [sustained, 'work'],
      [sustained, 'peak'],
    ];
    console.log(`| ${name} | ${cells.map(([runs, key]) => cell(runs, key)).join(' | ')} |`);
  }
  return { idle, spikes, sustained };
}

function expectNoChange({ without, withConfig }) {
  expect(withConfig.levelChanges).toBe(0);
  expect(withConfig.meanFan ?? 0).toBeCloseTo(without.meanFan ?? 0, 0);
  expect(withConfig.work).toBeCloseTo(without.work, 3);
}

describe('in simulation, against no daemon at all', () => {
  it.each([
    ['Desktop', desktop(), loadPlant('desktop')],
    ['Desktop, curves unreadable', desktop([]), loadPlant('desktop')],
    [
      'Laptop',
      thinkpad(),
      laptop([
        [45, 50],
        [65, 128],
        [85, 255],
      ]),
    ],
    ['Fanless board with a heatsink', fanlessBoard(), boardWithHeatsink()],
  ])('%s: it is no louder at idle, and no slower or hotter under load', async (name, files, plant) => {
    const { idle, spikes, sustained } = await trial(name, files, plant);
    expectNoChange(idle);
    expectNoChange(spikes);
    expect(sustained.withConfig.work).toBeGreaterThanOrEqual(sustained.without.work - 1e-6);
    expect(sustained.withConfig.peak).toBeLessThan(sustained.without.peak + 0.1);
  });

  it.each([
    ['Desktop, lazy firmware', desktop([LAZY, LAZY, LAZY]), lazyDesktop()],
    ['Laptop, lazy firmware', thinkpad(), laptop(LAZY_LAPTOP)],
  ])('%s: it is as quiet at idle, and faster under load, without hunting', async (name, files, plant) => {
    const { idle, spikes, sustained } = await trial(name, files, plant);
    expectNoChange(idle);
    expectNoChange(spikes);
    expect(sustained.withConfig.work).toBeGreaterThan(sustained.without.work + 3);
    expect(sustained.withConfig.levelChanges).toBeLessThan(12);
  });

  it.each([
    ['Desktop', desktop(), loadPlant('desktop')],
    ['Desktop, lazy firmware that cannot be read', desktop([]), lazyDesktop()],
    ['Laptop, lazy firmware', thinkpad(), laptop(LAZY_LAPTOP)],
  ])('%s: it is no slower under part loads, and gives the fans back afterwards', async (_, files, plant) => {
    const { config } = await init(files);
    const run = (each, load, duration = 1200) => runClosedLoop(each, plant, { load, duration });
    const steady = [0.7, 0.9].map((share) => ({ name: 'part', times: [0], loads: [share], length: Infinity }));
    for (const load of [...steady, BUILT_IN_LOADS.get('bursts')]) {
      const withConfig = run(config, load);
      expect(withConfig.work).toBeGreaterThanOrEqual(run(NO_DAEMON, load).work - 1e-6);
      if (steady.includes(load)) expect(withConfig.levelChanges).toBeLessThanOrEqual(11);
    }

    // The mean speed of the last five minutes, from two runs that are alike up to then.
    const ending = { name: 'ending', times: [0, 600], loads: [1, 0.05], length: Infinity };
    const lastSpeed = (each) => 4 * run(each, ending).meanFan - 3 * run(each, ending, 900).meanFan;
    expect(run(config, ending).levelChanges).toBeGreaterThan(0);
    expect(lastSpeed(config)).toBeLessThan(lastSpeed(NO_DAEMON) + 0.5);
  });

  it('a processor that sits at its own limit loses nothing to the backstop', async () => {
    const { sustained } = await trial('Laptop, lazy firmware, fan out of reach', thinkpad('N'), laptop(LAZY_LAPTOP));
    expect(sustained.without.work).toBeLessThan(95);
    expectNoChange(sustained);
  });

  it('a bare board is kept cooler, at a price', async () => {
    const { idle, spikes, sustained } = await trial('Fanless board, bare', fanlessBoard(), loadPlant('fanless-board'));
    expectNoChange(idle);
    expectNoChange(spikes);
    expect(sustained.without.peak).toBeGreaterThan(90);
    expect(sustained.withConfig.peak).toBeLessThan(82);
    expect(sustained.withConfig.work).toBeGreaterThan(75);
  });
});
