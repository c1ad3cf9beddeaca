import { handsBack, isDevice, outputsBehind, runsUsersProgram, watchersOf } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { Engine } from '../../engine/engine.js';
import { describeAssumed, type SetReading } from '../set-readings.js';
import { highestCap } from './actuators.js';
import {
  bindLoads,
  bindStallSensors,
  bindTemperatures,
  type BoundInput,
  type BoundStallSensor,
} from './bind-inputs.js';
import { bindOutputs, type BoundOutput } from './bind-outputs.js';
import { valuesWritten } from './effects.js';
import { HeatSource } from './heat-source.js';
import { NO_DAEMON } from './no-daemon.js';
import { PartFinder, type PartMap } from './part-finder.js';
import type { Plant } from './types.js';

/** How a config's resources stand for a plant's parts. */
export interface Binding {
  inputs: BoundInput[];
  stallSensors: BoundStallSensor[];
  outputs: BoundOutput[];
  /** Readings that take the place of the plant's, or that it lacks. */
  set: readonly SetReading[];
  /** For each source, the highest frequency that the config gives it. */
  highestCaps: (number | undefined)[];
  /** The resources that the plant gives readings to, for the engine. */
  fed: ReadonlySet<string>;
}

/** A cap this little above the plant's top frequency is the same frequency, measured or rounded. */
const SAME_FREQUENCY = 1.03;

/** Throws a `UserError` that lists the choices when it would have to guess. */
export function bindPlant(
  config: Config,
  plant: Plant,
  map: PartMap = new Map(),
  set: readonly SetReading[] = [],
): Binding {
  if (config === NO_DAEMON) return { inputs: [], stallSensors: [], outputs: [], set, highestCaps: [], fed: new Set() };
  const finder = new PartFinder(config, plant, map);
  const outputs = bindOutputs(config, plant, finder);
  const inputs = [...bindTemperatures(config, plant, finder, outputs), ...bindLoads(config, finder, outputs)];
  const highestCaps = plant.sources.map((_, source) => highestCap(outputs, source));
  const stallSensors = bindStallSensors(config, outputs);
  const names = [...inputs, ...stallSensors].map(({ resource }) => resource.name);
  const fed = new Set([...names, ...set.map(({ resource }) => resource)]);
  return { inputs, stallSensors, outputs, set, highestCaps, fed };
}

/** What stands for what, and what the model leaves out, in sentences for the user. */
export function describeBinding(config: Config, plant: Plant, binding: Binding): string[] {
  if (config === NO_DAEMON) return [];
  const { inputs, outputs, fed, set } = binding;
  const { sensors, sources, fans = [] } = plant;
  const pairs = [
    ...inputs.map(({ resource, reads, part }) =>
      reads === 'load'
        ? `${resource.name} = load of ${sources[part]!.name}`
        : `${resource.name} = ${sensors[part]!.name}`,
    ),
    ...outputs.map(
      ({ resource, effect, part }) => `${resource.name} = ${(effect === 'fan' ? fans : sources)[part]!.name}`,
    ),
  ];
  const engine = new Engine(config, { fed });
  const unread = new Set(watchersOf(config).flatMap(({ sensor }) => (engine.sensors.get(sensor) ? [] : sensor)));
  const inert = [...valuesWritten(config).keys()]
    .filter((resource) => isDevice(resource) || runsUsersProgram(resource))
    .filter((resource) => !outputs.some((output) => output.resource === resource))
    .map(({ name }) => name);

  const sentence = (start: string, items: string[]) => (items.length > 0 ? [`${start}: ${items.join(', ')}.`] : []);
  return [
    ...sentence('Config to plant', pairs),
    ...sentence('Sensors that the plant lacks, left at their default', [...unread]),
    ...sentence('Outputs with no effect on the plant', inert),
    ...describeAssumed(engine, set),
    ...describeSpeeds(plant, binding),
    ...describeAutos(config, plant, outputs),
  ];
}

export function describeSpeeds({ sources }: Plant, { highestCaps, outputs }: Binding): string[] {
  return sources.flatMap((source, index) => {
    if (!outputs.some(({ effect, part }) => effect !== 'fan' && part === index))
      return source.throttleAt !== undefined ? [] : `Nothing in the config slows the plant's "${source.name}".`;
    const cap = highestCaps[index] ?? 0;
    const top = new HeatSource(source, highestCaps[index]).top.mhz;
    if (cap <= top * SAME_FREQUENCY) return [];
    return `The config allows ${Math.round(cap)} MHz, but the plant's "${source.name}" stops at ${Math.round(top)} MHz: a faster device gets hotter.`;
  });
}

/** Where the plant does not know what the device does once an output is handed back. */
function describeAutos(config: Config, { sources, fans = [] }: Plant, outputs: BoundOutput[]): string[] {
  const values = config.controls.flatMap(({ mitigations }) => mitigations).flatMap((level) => level.values);
  const handedBack = values.flatMap(({ resource, text }) =>
    outputsBehind(config, resource).filter((output) => handsBack(output, text)),
  );
  const notices = outputs
    .filter(({ resource }) => handedBack.includes(resource))
    .flatMap(({ effect, part }) => {
      if (effect === 'fan') {
        const { name, firmware } = fans[part]!;
        return firmware ? [] : `The plant's "${name}" has no firmware, so "auto" cannot slow it down.`;
      }
      const { name, levels, mhz, wattsMeasured } = sources[part]!;
      const lacksTop =
        effect === 'frequency' ? (levels ?? mhz) === undefined : effect === 'power' && wattsMeasured === false;
      return lacksTop
        ? `The plant does not say how fast "${name}" runs on "auto", so that counts as the config's highest value.`
        : [];
    });
  return [...new Set(notices)];
}
