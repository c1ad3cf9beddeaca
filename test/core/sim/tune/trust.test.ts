/** @module-tag slow */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drawCase, fitCase, tuneAndRun } from '../../../../bench/trust/loop.js';
import { bindPlant } from '../../../../src/core/sim/plant/index.js';
import { cautionFor, configDoubts, trustIn } from '../../../../src/core/sim/tune/trust.js';
import { makeTree, PROJECT } from '../../../support/files.js';
import { board, example } from '../../../support/plants.js';

test('the device that plants are tried against shares no code with them', () => {
  expect(readFileSync(join(PROJECT, 'bench/trust/device.js'), 'utf8')).not.toMatch(/^import |\b(import|require)\(/m);
});

test('with a sensor that lags 6 s, a tuned PID holds only with the evidence', async () => {
  const each = { ...drawCase(2), shape: 'pid' };
  each.build.fan = undefined;
  each.build.sensor.bead = 6;
  const plant = await fitCase(each, makeTree().root);
  const [careful, bare] = [plant, { ...plant, evidence: undefined }].map((one) => tuneAndRun(each, one, true));
  expect(careful.verdict).toBe('holds');
  expect(careful.over).toBeLessThanOrEqual(1);
  expect(bare.over).toBeGreaterThan(1);
  expect(careful.work).toBeGreaterThan(0.8 * bare.work);
});

test('after a short recording at half load it cannot tell, and its margin still holds', async () => {
  const each = { ...drawCase(4), shape: 'thresholds', recording: 'short, half load' };
  const { verdict, trust, over } = tuneAndRun(each, await fitCase(each, makeTree().root), true);
  expect([verdict, trust.reasons.join()]).toEqual(['cannot-tell', expect.stringContaining('full load is a guess')]);
  expect(trust.marginLeft).toBeGreaterThan(1.5);
  expect(over).toBeLessThanOrEqual(1);
});

const EVIDENCE = { heldOutRms: 0.8, hottest: 70, doubts: [] };
test.each([
  [70, 70, false, 'holds', 1.1, []],
  [80, 75, false, 'cannot-tell', 2.8, ['no hotter than 70.0 °C']],
  [70, 72, false, 'cannot-tell', 1.1, ['peaks at 72.0 °C']],
  [70, 70, true, 'cannot-tell', 1.1, ['halts']],
])('a limit of %d °C and a worst peak of %d °C, halted %s: %s', (limit, peak, halted, verdict, margin, reasons) => {
  expect(trustIn(cautionFor(EVIDENCE, limit), [{ peak, halted }], limit + 1)).toMatchObject({
    verdict,
    margin,
    reasons: reasons.map((reason) => expect.stringContaining(reason)),
  });
});

test('a fan or a speed that the recording never saw is a doubt', () => {
  const doubts = (name, plant, map) => configDoubts(example(name), plant, bindPlant(example(name), plant, map), map);
  const withTop = (mhz) => board({ sources: [{ ...board().sources[0], mhz }] });
  expect(doubts('fan-curve', board())).toEqual([expect.stringContaining('the fan "fan"')]);
  expect(doubts('fan-curve', board(), new Map([['fan', 'none']]))).toEqual([]);
  expect(doubts('raspberry-pi', withTop(1000))).toEqual([expect.stringContaining('stops at 1000 MHz')]);
  expect(doubts('raspberry-pi', withTop(2400))).toEqual([]);
});
