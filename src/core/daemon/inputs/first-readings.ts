import { isStallSensor } from '../../config/resources.js';
import { Engine } from '../../engine/engine.js';
import { UserError } from '../../base/errors.js';
import { now, pause } from '../../system/time.js';
import { oneLine } from '../../text/one-line.js';
import { CALL_TIME_LIMIT } from '../waiting/limits.js';
import { Input } from './input.js';

/** In seconds: the least time for which sensors that all fail are tried, and the pauses within it and after it. */
const SHORTEST_TRY = 0.3;
const RETRY = { soon: 0.1, later: 0.5 };

interface Wait {
  /** In seconds. A read that is still pending is waited for beyond this. */
  patience: number;
  /** Reads those of the inputs that are due. */
  poll: () => Promise<void>;
  isCancelled: () => boolean;
  /** Called once, if it is going to take a while. */
  onDelay?: (reasons: string[]) => void;
}

/** Waits until some sensor has a good reading. Throws if none can be read. `all` are in the engine's order. */
export async function awaitFirstReading(all: Input[], engine: Engine, wait: Wait): Promise<void> {
  // Knowing that the fans turn says nothing of any temperature, and nor does what is read only for a `when` or a load.
  const watched = new Set(engine.voters.flatMap(({ sensor }) => sensor?.inputs ?? []));
  const measures = (_: unknown, index: number) => {
    const sensor = engine.sensors.inputs[index]!;
    return watched.has(sensor) && !isStallSensor(sensor.resource);
  };
  const [inputs, sensors] = [all.filter(measures), engine.sensors.inputs.filter(measures)];
  const isGood = ({ value }: Input, index: number) => sensors[index]!.isValid(value);
  const reasons = () => inputs.map((input, index) => `${sensors[index]!.resource.name}: ${input.explainLoss()}`);
  const start = now();
  for (let { onDelay } = wait; ;) {
    await wait.poll();
    if (inputs.length === 0 || inputs.some(isGood) || wait.isCancelled()) return;
    for (const input of inputs) input.noteOutcome(true);
    const waited = now() - start;
    const least = Math.max(SHORTEST_TRY, ...inputs.map(({ isPending, timeLimit }) => (isPending ? timeLimit : 0)));
    if (waited >= Math.max(least, wait.patience)) break;
    if (waited >= (inputs.every(({ isAwaited }) => isAwaited) ? CALL_TIME_LIMIT : SHORTEST_TRY)) {
      onDelay?.(reasons());
      onDelay = undefined;
    }
    await pause(1000 * (waited < SHORTEST_TRY ? RETRY.soon : RETRY.later));
  }
  throw new UserError(
    [`No sensor of ${engine.config.source.file} can be read.`, ...reasons()].map(oneLine).join('\n'),
    {
      hint: '"thermanager status" lists this machine\'s sensors, and "thermanager init" writes a config for them.',
      exitCode: 1,
    },
  );
}
