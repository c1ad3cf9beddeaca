import { isStallSensor } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { Engine } from '../../engine/engine.js';

/** An engine that has seen the present readings once, as the daemon's has when it starts. */
export type FirstStep = Pick<Engine, 'sensors' | 'voters'>;

export function firstStep(config: Config, readings: ReadonlyMap<string, number>): FirstStep {
  const engine = new Engine(config);
  engine.step(
    0,
    engine.inputs.map((input) => readings.get(input.name) ?? (isStallSensor(input) ? 0 : NaN)),
  );
  return engine;
}
