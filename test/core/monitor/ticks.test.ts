import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { ticks } from '../../../src/core/monitor/ticks.js';

beforeEach(() => void vi.useFakeTimers({ now: 1_000_000 }));
afterEach(() => void vi.useRealTimers());

async function timesOf(work) {
  const times = [];
  const done = (async () => {
    for await (const { time } of ticks({ intervalMs: 1000, count: 4 })) await work(times.push(time - 1_000_000));
  })();
  await vi.runAllTimersAsync();
  await done;
  return times;
}

it('keeps to its grid, and drops the ticks that slow work missed', async () => {
  const work = (count) => new Promise((resolve) => setTimeout(resolve, count === 2 ? 2300 : 300));
  expect(await timesOf(work)).toEqual([0, 1000, 4000, 5000]);
});

it('follows the wall clock forwards, but not back', async () => {
  const jumps = [60_000, -3_600_000, 0, 0];
  expect(await timesOf((count) => vi.setSystemTime(Date.now() + jumps[count - 1]))).toEqual([
    0, 61_000, 62_000, 63_000,
  ]);
});
