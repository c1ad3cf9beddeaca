import { expect, test } from 'vitest';
import { fitFirstUsable, fitPlant } from '../../../../src/core/sim/fit/fit.js';
import { describeColumns, readRecording, readRecordings } from '../../../../src/core/sim/fit/recording.js';
import { openLoad } from '../../../../src/core/sim/plant/index.js';
import { openTrace } from '../../../../src/core/trace/trace.js';
import { temporaryFile } from '../../../support/files.js';
import { board, csvOf, exercise } from '../../../support/plants.js';
import { SLOW } from '../../../support/slow.js';

const ROWS = exercise(board()).slice(0, 700);
const open = (text, options) => openTrace(temporaryFile('log.txt', text), options);
const table = (columns, rows = ROWS) => open(csvOf(rows, { time: 't', ...columns }));
const read = async (columns, choices = {}) => readRecording(await table(columns), choices);
const steady = (value) => () => value;

test.each([
  [
    {
      'temperature.memory': steady(90),
      'temperature.gpu': 'celsius',
      'utilization.memory [%]': steady(9),
      'utilization.gpu [%]': 'load',
      'clocks.mem [MHz]': steady(7000),
      'clocks.sm [MHz]': 'mhz',
      'clocks.gr [MHz]': 'mhz',
      'power.limit [W]': steady(300),
      'power.draw [W]': 'watts',
    },
    {
      temperature: ['temperature.gpu'],
      load: ['utilization.gpu [%]'],
      frequency: ['clocks.sm [MHz]'],
      power: ['power.draw [W]'],
    },
  ],
  [
    { gtemp: 'celsius', mtemp: steady(90), sm: 'load', mem: steady(9), mclk: steady(7000), pclk: 'mhz', pwr: 'watts' },
    { temperature: ['gtemp'], load: ['sm'], frequency: ['pclk'], power: ['pwr'] },
  ],
  [
    {
      PkgTmp: 'celsius',
      Avg_MHz: steady(9),
      'Busy%': 'load',
      Bzy_MHz: 'mhz',
      TSC_MHz: steady(2900),
      RAMWatt: steady(50),
      PkgWatt: 'watts',
    },
    { temperature: ['PkgTmp'], load: ['Busy%'], frequency: ['Bzy_MHz'], power: ['PkgWatt'] },
  ],
  [
    {
      Temp: 'celsius',
      load: steady(3),
      '%cpu': 'load',
      '%sys': steady(2),
      core_mhz: steady(400),
      arm_mhz: 'mhz',
      sdram_mhz: steady(450),
    },
    { temperature: ['Temp'], load: ['%cpu'], frequency: ['arm_mhz'] },
  ],
  [
    {
      temp: 'celsius',
      cpu_max_freq: steady(2000),
      cpu0_freq: 'mhz',
      cpu4_freq: 'mhz',
      emc_freq: steady(204),
      gpu_freq: steady(300),
    },
    { temperature: ['temp'], frequency: ['cpu0_freq', 'cpu4_freq'] },
  ],
])('finds the columns of table %#, and mixes no clocks', async (columns, found) => {
  expect(describeColumns(await read(columns))).toEqual(found);
});

test('a memory clock is not averaged with a core clock, even when asked', async () => {
  const columns = { gtemp: 'celsius', mclk: steady(7000), pclk: 'mhz' };
  await expect(read(columns, { frequency: ['mclk', 'pclk'] })).rejects.toThrow('"mclk" is a memory clock');
});

const BOTH = { cpu_temp: ({ t }) => 50 + (t % 2), cpu_load: steady(20), gpu_temp: 'celsius', gpu_load: 'load' };

test("of a CPU and a GPU, it takes the one that heats up, and one's temperature brings its inputs along", async () => {
  expect(describeColumns(await read(BOTH))).toEqual({ temperature: ['gpu_temp'], load: ['gpu_load'] });
  expect(describeColumns(await read(BOTH, { temperature: ['cpu_temp'] })).load).toEqual(['cpu_load']);
  expect(describeColumns(await read(BOTH, { load: ['cpu_load'] })).temperature).toEqual(['cpu_temp']);
});

test("a GPU without inputs takes the CPU's, but only when asked for", async () => {
  const columns = { cpu_temp: 'celsius', cpu_load: 'load', gpu_temp: 'celsius' };
  expect(await readRecordings(await table(columns), {})).toHaveLength(1);
  expect(describeColumns(await read(columns, { temperature: ['gpu_temp'] })).load).toEqual(['cpu_load']);
});

test('a processor that gives no plant is passed over for the next', SLOW, async () => {
  const recordings = await readRecordings(await table({ ...BOTH, cpu_temp: 'celsius', gpu_clock: 'mhz' }), {});
  const { fit, passedOver } = fitFirstUsable(recordings, { lag: 0 });
  expect([fit.plant.sources[0].name, passedOver[0].error.problem]).toEqual([
    'gpu',
    expect.stringContaining('no busy rows'),
  ]);
});

test('a core that is off counts as idle', async () => {
  const line = (cores) => `RAM 9/99MB (lfb 1x4MB) CPU [${cores}] EMC_FREQ 9%@204 CPU@40C PMIC@100C\n`;
  const log = line('100%@1000,100%@1000') + line('100%@1000,off');
  const { series } = await readRecording(await open(log, { step: 1 }), {});
  expect(series).toMatchObject({ temperature: [40, 40], load: [1, 0.5], frequency: [1000, 1000] });
});

test('without a header, the load is the share that the power follows', async () => {
  const log = ROWS.map(
    ({ t, load, celsius, watts }) =>
      `${30 + (t % 3)} %, ${load} %, 2 MiB, ${Math.round(celsius)}, ${(9 * watts).toFixed(2)} W\n`,
  );
  const recording = await readRecording(await open(log.join(''), { step: 1 }), {});
  expect(describeColumns(recording)).toEqual({ temperature: ['#4'], load: ['#2'], power: ['#5'] });
});

test("--load plays a GPU's load where there is no other", async () => {
  const file = temporaryFile('log.csv', csvOf(ROWS, { time: 't', gpu_util: 'load' }));
  expect((await openLoad(file)).loads[150]).toBe(1);
});

test.each([
  [({ t }) => (t < 5 ? 2 : 100), 'too few idle rows, only 5 of the 490 to fit'],
  [({ t }) => (t < 4 ? 100 : 2), 'too few busy rows, only 4 of the 490 to fit'],
  [steady(99), 'no idle rows to fit, as the load stays near 99%'],
  [steady(3), 'no busy rows to fit, as the load stays near 3%'],
])('a refusal names its cause %#', async (load, cause) => {
  const recording = await read({ temp: 'celsius', 'load [%]': load });
  expect(() => fitPlant(recording)).toThrow(cause);
});

test('where the load comes last, less is held out, unless the user said how much', SLOW, async () => {
  const late =
    (key) =>
    ({ t }) =>
      ROWS[Math.max(99, t - 500)][key];
  const recording = await read({ temp: late('celsius'), 'load [%]': late('load') });
  expect(fitPlant(recording, { lag: 0 })).toMatchObject({ heldOut: { from: 630 }, baseline: { beaten: true } });
  expect(() => fitPlant(recording, { holdOut: 30 })).toThrow(
    expect.objectContaining({ hint: expect.stringContaining('--hold-out') }),
  );
});

test('a load that is stuck low is left out for the frequency', SLOW, async () => {
  const recording = await read({ temp: 'celsius', 'load [%]': steady(10), freq: ({ watts }) => 400 * watts });
  const { notes, heldOut } = fitPlant(recording, { lag: 0 });
  expect([notes[0], heldOut.rms < 1]).toEqual(['The load hardly changes, so the plant leaves it out.', true]);
});

test('a plant that does worse than a steady temperature says so, and tune is told', SLOW, async () => {
  const stuck = ({ t, celsius }) => (t < 490 ? celsius : ROWS[489].celsius + (t % 2));
  const [good, bad] = await Promise.all(['celsius', stuck].map((temp) => read({ temp, usage: 'load', freq: 'mhz' })));
  expect(fitPlant(good, { lag: 0 }).baseline.beaten).toBe(true);
  const { baseline, plant } = fitPlant(bad, { lag: 0 });
  expect(baseline).toMatchObject({ kind: 'last reading', beaten: false, rms: expect.closeTo(Math.SQRT1_2, 2) });
  expect(plant.evidence.doubts.join()).toMatch('does not beat the baseline');
});
