import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSource } from '../../src/core/config/file.js';
import { lintSource } from '../../src/core/lint/lint.js';
import { loadConfig } from '../../src/core/lint/load.js';
import { fitFirstUsable, fitPlant } from '../../src/core/sim/fit/fit.js';
import { describeColumns, readRecording, readRecordings } from '../../src/core/sim/fit/recording.js';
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

async function fitLog(folder, file, step) {
  const recordings = await readRecordings(await openTrace(corpusPath(folder, file), { step }), {});
  const { recording, fit } = fitFirstUsable(recordings);
  checkPlant(fit.plant, file);
  const firstColumns = Object.values(describeColumns(recording)).map(([first]) => first);
  return [firstColumns.join(), fit.baseline.beaten];
}

test.each([
  ['logs', 'tegrastats-tx2.txt', 1, 'MCPU,CPU0 load,CPU0 frequency,VDD_SYS_CPU', false],
  ['logs', 'turbostat-kabylake.out', 5, 'PkgTmp,Busy%,Bzy_MHz,PkgWatt', false],
  ['logs', 'nvidia-dmon-laptop.log', 1, 'gtemp,sm,pclk,pwr', true],
  ['logs', 'nvidia-query-noheader.csv', undefined, '#6,#7', true],
  ['logs', 'nvidia-query-multi-gpu-no-index.log', undefined, 'temperature.gpu@0,utilization.gpu@0', false],
  ['logs', 'sensors-desktop-dated.txt', undefined, 'temp1@amdgpu-pci-0100,power1,fan1', true],
  ['traces', 'stressberry-rpi4-no-case.dat', undefined, 'temperature,cpu frequency', true],
])('%s/%s is fitted with no column named', async (folder, file, step, columns, beatsBaseline) => {
  expect(await fitLog(folder, file, step)).toEqual([columns, beatsBaseline]);
});

test.each([
  ['json-array-gpu.json', 'no busy rows'],
  ['mangohud-run1.csv', 'no busy rows'],
  ['tegrastats-orin-stamped.log', 'too short'],
])('%s is refused: %s', async (file, cause) => {
  await expect(fitLog('logs', file)).rejects.toThrow(cause);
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
