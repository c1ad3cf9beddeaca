import type { Engine } from '../../engine/engine.js';
import { Sensor } from '../../engine/sensors.js';
import { UserError } from '../../errors.js';
import { now } from '../../system/time.js';
import { type Input, READ_TIME_LIMIT } from './input.js';
import type { Inputs } from './inputs.js';

/** Every sensor gets this long for its first answer, so that the first levels are settled from all of them. */
export const FIRST_READ_PATIENCE_MS = 250;
const RETRY_MS = 100;
/** How long, in seconds, sensors that all fail outright are tried before giving up. */
const SHORTEST_TRY = 0.3;

/** Waits until some sensor has a good reading. Throws if none can be read. */
export async function awaitFirstReading(inputs: Inputs, engine: Engine, isStopping: () => boolean): Promise<void> {
  const start = now();
  for (;;) {
    await inputs.poll(FIRST_READ_PATIENCE_MS);
    if (inputs.all.length === 0 || inputs.all.some(isGood) || isStopping()) return;
    const patience = inputs.all.some(({ isPending }) => isPending) ? READ_TIME_LIMIT : SHORTEST_TRY;
    if (now() - start >= patience) break;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  const reasons = inputs.all.map((input) => `${input.resource.name}: ${input.explainLoss()}`);
  throw new UserError([`No sensor of ${engine.config.source.file} can be read.`, ...reasons].join('\n'), {
    hint: '"thermanager status" lists this machine\'s sensors, and "thermanager init" writes a config for them.',
    exitCode: 1,
  });
}

function isGood({ resource, value }: Input): boolean {
  const sensor = new Sensor(resource);
  sensor.accept(value);
  return !Number.isNaN(sensor.value);
}
