import { expect, test } from 'vitest';
import { fitPlant } from '../../../../src/core/sim/fit/fit.js';
import { readRecording } from '../../../../src/core/sim/fit/recording.js';
import { checkPlant } from '../../../../src/core/sim/plant/load.js';
import { openTrace } from '../../../../src/core/trace/trace.js';
import { temporaryFile } from '../../../support/files.js';
import { board, csvOf, exercise } from '../../../support/plants.js';
import { SLOW } from '../../../support/slow.js';

const COLUMNS = { time: 't', 'soc [°C]': 'celsius', 'cpu load [%]': 'load', 'cpu0 [MHz]': 'mhz' };
const near = (value, share = 0.15) => expect.toSatisfy((actual) => Math.abs(actual / value - 1) < share);

/** The die's own time constant is four times its capacity. */
async function fit({ capacity = 2, lag, leakage }, { columns = COLUMNS, ...options } = {}) {
  const { nodes, sensors, sources } = board();
  const truth = board({
    nodes: nodes.with(0, { ...nodes[0], capacity }),
    sensors: [{ ...sensors[0], lag }],
    sources: [{ ...sources[0], leakage }],
  });
  const trace = await openTrace(temporaryFile('log.csv', csvOf(exercise(truth), columns)));
  return checkPlant(fitPlant(await readRecording(trace, {}), options).plant, 'fitted');
}

test('a lag behind a slow die is fitted', SLOW, async () => {
  const { sensors, nodes, links } = await fit({ capacity: 0.75, lag: 6 });
  expect([sensors[0].lag, nodes[0].capacity * links[0].resistance]).toEqual([near(6), near(3, 0.25)]);
});

test('a lag behind a quick die looks like a slow die, so the evidence keeps both readings', SLOW, async () => {
  const { evidence, sources } = await fit({ capacity: 0.05, lag: 6 });
  expect(evidence.slowSensor.lag).toEqual(near(6));
  expect(sources[0].leakage).toBeUndefined();
});

test('neither is made up for a device that has none', SLOW, async () => {
  const { sensors, sources, evidence } = await fit({});
  expect([sensors[0].lag, sources[0].leakage, evidence.doubts]).toEqual([undefined, undefined, []]);
});

test('a lag that is given is kept, and leaves nothing open', SLOW, async () => {
  const { sensors, nodes, links, evidence } = await fit({ lag: 2 }, { lag: 2 });
  expect([sensors[0].lag, nodes[0].capacity * links[0].resistance]).toEqual([2, near(8)]);
  expect(evidence.slowSensor).toBeUndefined();
});

test.each([
  ['the temperature alone', COLUMNS],
  ['a measured power', { ...COLUMNS, 'package [W]': 'watts' }],
])('leakage is fitted from %s', SLOW, async (_, columns) => {
  const { sources } = await fit({ leakage: { watts: 1, at: 80, doubling: 25 } }, { columns, lag: 0 });
  const { leakage, watts, idleWatts } = sources[0];
  expect((leakage.watts * 2 ** ((80 - leakage.at) / 25)) / (watts - idleWatts)).toEqual(near(1 / 4.5));
});
