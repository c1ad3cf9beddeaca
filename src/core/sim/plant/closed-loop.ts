import type { Config, Resource } from '../../config/types.js';
import { Engine } from '../../engine/engine.js';
import type { EngineEvent } from '../../engine/events.js';
import { PollSchedule } from '../../engine/poll-schedule.js';
import { UserError } from '../../base/errors.js';
import { TIME_TOLERANCE } from '../../base/time.js';
import { didYouMean } from '../../text/nearest.js';
import { SampledReadings } from '../sampled-readings.js';
import { readingAt, type SetReading, unfedReading } from '../set-readings.js';
import { Actuators } from './actuators.js';
import { type Binding, bindPlant } from './binding.js';
import { LoadCursor, type LoadProfile, SUSTAINED } from './load-profile.js';
import { type Measures, Meter } from './meter.js';
import { PlantModel } from './model.js';
import type { PartMap } from './part-finder.js';
import type { Plant } from './types.js';
import { type Stall, WatchedFans } from './watched-fans.js';

export const DEFAULT_DURATION = 900;
export const DEFAULT_SEED = 1;
/** In seconds: how soon the engine learns of a stall that its own write has ended. */
const SOON = 0.05;

export interface ClosedLoopOptions {
  /** Default: sustained. */
  load?: LoadProfile;
  /** In seconds. Default: the length of a recorded load, or else `DEFAULT_DURATION`. */
  duration?: number;
  /** In °C. Default: the plant's own, if it has one. */
  limit?: number;
  /** The plant's sensor that the peak and the limit apply to. Default: its first. */
  sensor?: string;
  /** In °C. Default: the plant's own. */
  ambient?: number;
  seed?: number;
  /** A fixed polling period in seconds, in place of the daemon's schedule. */
  interval?: number;
  map?: PartMap;
  set?: readonly SetReading[];
  stalls?: readonly Stall[];
  /** In place of `map` and `set`, for a caller that has already bound these resources. */
  binding?: Binding;
}

export interface ClosedLoopResult extends Measures {
  duration: number;
  sensor: string;
  limit: number | null;
  /** Of all controls, not counting the level that each starts at. */
  levelChanges: number;
  halted: boolean;
}

export type StepListener = (t: number, engine: Engine, events: readonly EngineEvent[], model: PlantModel) => void;

/** The place among the plant's sensors of the one that a limit applies to. */
export function limitedSensor({ sensors }: Plant, name: string | undefined): number {
  const names = sensors.map((sensor) => sensor.name);
  if (name === undefined || names.includes(name)) return name === undefined ? 0 : names.indexOf(name);
  throw new UserError(`The plant has no sensor "${name}".`, {
    hint: `${didYouMean(name, names)}Its sensors are: ${names.join(', ')}.`,
  });
}

/** Runs a config against a plant from cold, polling as the daemon would. A halt is reported and the run goes on. */
export function runClosedLoop(
  config: Config,
  plant: Plant,
  options: ClosedLoopOptions = {},
  onStep?: StepListener,
): ClosedLoopResult {
  const { load = SUSTAINED, ambient = plant.ambient, seed = DEFAULT_SEED } = options;
  const { duration = load.recorded ? load.length : DEFAULT_DURATION } = options;
  const { binding = bindPlant(config, plant, options.map, options.set) } = options;
  const sensor = limitedSensor(plant, options.sensor);
  const limit = options.limit ?? (sensor === 0 ? plant.limit : undefined);

  const model = new PlantModel({ ...plant, ambient }, { seed, assumedMhz: binding.highestCaps });
  const engine = new Engine(config, { fed: binding.fed });
  const schedule = new PollSchedule(engine, options.interval);
  const fans = new WatchedFans(model, binding.outputs, options.stalls);
  const actuators = new Actuators(model, engine, fans, binding.outputs);
  const sampled = new SampledReadings(engine);
  const stepEngine = stepperOf(engine, sampled, model, fans, binding);
  const meter = new Meter(model, sensor, limit);
  const cursor = new LoadCursor(load);

  let levelChanges = 0;
  let halted = false;
  for (let t = 0, nextPoll = 0; ;) {
    while (cursor.nextChange <= t) model.setLoad(cursor.advance());
    fans.tend(t);
    if (t >= nextPoll - TIME_TOLERANCE || fans.hasEvents) {
      const before = fans.takeEvents();
      const events = stepEngine(t);
      for (const event of events) {
        if (event.event === 'write') actuators.write(event);
        else if (event.event === 'level' && event.from !== null) levelChanges++;
        else if (event.event === 'halt') halted = true;
      }
      fans.tend(t);
      const after = fans.takeEvents();
      onStep?.(t, engine, before.length + after.length > 0 ? [...before, ...events, ...after] : events, model);
      nextPoll = Math.min(schedule.next(t), options.interval === undefined ? sampled.nextRead(false) : Infinity);
      if (after.length > 0) nextPoll = Math.min(nextPoll, t + SOON);
    }
    if (t >= duration) break;
    const until = Math.min(nextPoll, cursor.nextChange, fans.deadline, duration);
    meter.advance(until - t);
    t = until;
  }
  const { name } = plant.sensors[sensor]!;
  return { duration, sensor: name, limit: limit ?? null, ...meter.measures, levelChanges, halted };
}

/** Steps the engine on the model's readings: whole numbers in each sensor's unit, no fresher than its `interval`. */
function stepperOf(engine: Engine, sampled: SampledReadings, model: PlantModel, fans: WatchedFans, binding: Binding) {
  const readers = engine.inputs.map((resource) => readerOf(resource, model, fans, binding));
  const { set } = binding;
  return (t: number) => {
    for (let index = 0; index < readers.length; index++) {
      // Each read of the model draws noise.
      if (!sampled.isDue(index, t)) continue;
      const reading = readers[index]!();
      sampled.present[index] = set.length > 0 ? readingAt(set, engine.inputs[index]!, t, reading) : reading;
    }
    return sampled.step(t);
  };
}

function readerOf(resource: Resource, model: PlantModel, fans: WatchedFans, binding: Binding): () => number {
  const isIt = (bound: { resource: Resource }) => bound.resource.name === resource.name;
  const input = binding.inputs.find(isIt);
  if (input?.reads === 'load') return () => Math.round(100 * model.sources[input.part]!.load);
  if (input) return () => Math.round(model.read(input.part) * input.perDegree);
  const stallSensor = binding.stallSensors.find(isIt);
  if (stallSensor) return () => Number(stallSensor.parts.some((part) => fans.isStalled(part)));
  return () => unfedReading(resource);
}
