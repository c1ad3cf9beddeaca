import { Engine } from '../../src/core/engine/engine.js';

export const rangeAt = (ranges, reading) =>
  ranges.find(({ lowest, highest }) => lowest <= reading && reading <= highest);

export const valuesIn = (outputs) => Object.fromEntries([...outputs].map(([name, { value }]) => [name, value]));

/** Both ends of each range, ascending, and one reading beyond where it is open. */
export function edgesOf({ rising, falling }) {
  const edges = [...rising, ...falling].flatMap(({ lowest, highest }) => [lowest, highest]).filter(Number.isFinite);
  return [...new Set(edges)].sort((a, b) => a - b);
}

/** The engine on the whole config, with only this sensor read. Each call gives it ten minutes at a reading. */
export function wholeEngine(config, sensor) {
  const engine = new Engine(config, { fed: new Set([sensor]) });
  let t = 0;
  return (reading) => {
    for (let step = 0; step < 60; step++) engine.step((t += 10), [reading]);
    return engine;
  };
}
