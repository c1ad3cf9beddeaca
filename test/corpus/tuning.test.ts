import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSource } from '../../src/core/config/file.js';
import { lintSource } from '../../src/core/lint/lint.js';
import { loadConfig } from '../../src/core/lint/load.js';
import { fitPlant } from '../../src/core/sim/fit/fit.js';
import { readRecording } from '../../src/core/sim/fit/recording.js';
import { bindPlant, loadPlant, runClosedLoop } from '../../src/core/sim/plant/index.js';
import { checkPlant } from '../../src/core/sim/plant/load.js';
import { ladderOf } from '../../src/core/sim/tune/ladder-design.js';
import { findSubjects } from '../../src/core/sim/tune/subjects.js';
import { tune } from '../../src/core/sim/tune/tune.js';
import { openTrace } from '../../src/core/trace/trace.js';
import { corpusPath } from '../support/corpus.js';

test.each([
  ['rpi3-heat-cool-cycles.csv', 2],
  ['s-tui-rk3588-no-heatsink.csv', 3],
  ['rpi-cm5-uconsole-stress.csv', 2],
  ['odroid-tpbench.txt', 3],
])('%s is predicted within %d °C RMS', async (file, most) => {
  const { plant, heldOut } = fitPlant(await readRecording(await openTrace(corpusPath('traces', file)), {}));
  checkPlant(plant, file);
  expect(heldOut.rms).toBeLessThan(most);
});

const CONFIGS = readdirSync(corpusPath('configs')).flatMap((file) => {
  try {
    return [[file, loadConfig(corpusPath('configs', file)).config]];
  } catch {
    return [];
  }
});

test('every config that loads binds to the phone without a map', () => {
  expect(CONFIGS.length).toBeGreaterThan(100);
  for (const [file, config] of CONFIGS)
    expect(runClosedLoop(config, loadPlant('phone'), { duration: 60 }).peak, file).toBeGreaterThan(25);
});

// A few configs slow the processor only from another sensor, only with a halt, or by mistake not at all.
const TUNABLE = CONFIGS.filter(([, config]) =>
  findSubjects(config, bindPlant(config, loadPlant('phone')), 0).some(
    (each) => ladderOf(config, each).rungs.length > 0,
  ),
);

test.each(TUNABLE.filter((_, index) => index % 8 === 0))('tuning %s adds no mistake', (file, config) => {
  const { source, checks } = tune(config, loadPlant('phone'), { limit: 78, overshoot: 5, quick: true });
  const mistakes = (each) => lintSource(each).findings.map(({ code, line }) => `${line} ${code}`);
  expect(mistakes(readSource(corpusPath('configs', file)))).toEqual(expect.arrayContaining(mistakes(source)));
  expect(checks[0].after.halted).toBe(false);
});
