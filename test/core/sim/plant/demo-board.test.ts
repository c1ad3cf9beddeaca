import { expect, test } from 'vitest';
import { Engine } from '../../../../src/core/engine/engine.js';
import { DEMO_CONFIG, DEMO_CYCLE_SECONDS, DemoBoard } from '../../../../src/core/sim/plant/demo-board.js';
import { configOf } from '../../../support/config.js';

const TICK = 0.1;

function runCycles(count, managed) {
  const board = new DemoBoard();
  const engine = new Engine(configOf(DEMO_CONFIG));
  const settings = { scaling_max_freq: 1_800_000, pwm1: 0, pwm1_enable: 1 };
  return Array.from({ length: count }, (_, cycle) => {
    const seen = { changes: [], peak: 0 };
    for (let tick = 0; tick < DEMO_CYCLE_SECONDS / TICK; tick++) {
      const reading = board.liveFiles()['sys/class/thermal/thermal_zone0/temp'];
      seen.peak = Math.max(seen.peak, reading);
      for (const event of managed ? engine.step(cycle * DEMO_CYCLE_SECONDS + tick * TICK, [reading]) : []) {
        if (event.event === 'write') settings[event.resource === 'fan' ? 'pwm1' : 'scaling_max_freq'] = +event.value;
        if (event.event === 'level' && event.from !== null) seen.changes.push(`${event.control} ${event.to}`);
      }
      board.advance(TICK, (file) => settings[file.split('/').at(-1)]);
    }
    return seen;
  });
}

test('each cycle starts the fan, throttles, and releases everything', () => {
  for (const { changes, peak } of runCycles(3, true)) {
    expect(changes).toEqual(['fan 1', 'fan 2', 'cpu 1', 'cpu 2', 'cpu 1', 'cpu 0', 'fan 1', 'fan 0']);
    expect(peak).toBeLessThan(80_000);
  }
});

test('left alone, the board gets far hotter', () => {
  expect(runCycles(1, false)[0].peak).toBeGreaterThan(95_000);
});
