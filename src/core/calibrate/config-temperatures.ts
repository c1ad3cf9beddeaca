import {
  inputsBehind,
  isDevice,
  measureOfInput,
  outputsOfControl,
  pathOf,
  quantityOf,
  sameUnitAs,
} from '../config/resources.js';
import type { Config, InputResource, Resource, Watcher } from '../config/types.js';
import { PER_DEGREE, sensorUnits, setPointsOf } from '../config/units.js';
import { Inputs } from '../daemon/inputs/inputs.js';
import { FIRST_READ_PATIENCE } from '../daemon/waiting/limits.js';
import type { Engine } from '../engine/engine.js';
import type { Sensor } from '../engine/sensor.js';
import type { Voter } from '../engine/voter.js';
import { now } from '../system/time.js';
import { Temperature } from './temperature.js';

/** In seconds: a read may fail now and then, but a sensor that fails for this long is lost. */
const LONGEST_FAILURE = 1.5;

interface Watched {
  voter: Voter;
  sensor: Sensor;
  perDegree: number;
  temperature: Temperature;
}

/** The temperatures that a config acts on, read as the daemon reads them. The engine's decisions go nowhere. */
export class ConfigTemperatures {
  private readonly watched: Watched[];
  /** The config cannot do without these. */
  private readonly required: Sensor[];
  private readonly origin = now();

  constructor(
    private readonly engine: Engine,
    private readonly inputs: Inputs,
    ignored: ReadonlySet<string>,
  ) {
    const { config, sensors } = engine;
    inputs.use(inputs.prepare(engine), engine.inputs);
    const voters = engine.voters.filter(
      ({ watcher: { sensor } }) => !ignored.has(sensor) && inputsBehind(config, sensor).some(mayBeTemperature),
    );
    const units = sensorUnits(config);
    this.watched = voters.flatMap((voter) => {
      const { watcher } = voter;
      const type = watcher.type === 'thresholds' ? 'threshold' : 'set point';
      const perDegree = PER_DEGREE[units.get(watcher.sensor)?.unit ?? 'C'];
      const inCelsius = (points: number[]) => points.map((point) => ({ type, celsius: point / perDegree }));
      const limits = inCelsius(limitsOf(config, watcher));
      // An average lags, so what it is made of is held to its limits too.
      return sameUnitAs(config, watcher.sensor).flatMap(({ name }) => {
        const sensor = sensors.get(name);
        if (!sensor || ignored.has(name)) return [];
        const steps = sensor === voter.sensor ? inCelsius(setPointsOf(watcher)) : [];
        return { voter, sensor, perDegree, temperature: new Temperature(name, limits, steps) };
      });
    });
    const voting = voters.flatMap(({ sensor }) => (sensor && !sensor.optional ? sensor : []));
    const required = new Set([...voting.flatMap(({ requiredInputs }) => requiredInputs), ...voting]);
    this.required = [...required].filter(({ resource }) => !ignored.has(resource.name));
  }

  get hasReading(): boolean {
    return this.watched.some(({ voter, sensor }) => voter.isOn && !Number.isNaN(sensor.value));
  }

  get isComplete(): boolean {
    return this.required.every(({ value }) => !Number.isNaN(value));
  }

  /** Whether a sensor that is needed is still at its first read. */
  get isAwaited(): boolean {
    return this.required.some(
      ({ value, resource }) => Number.isNaN(value) && this.inputs.named(resource.name)?.isPending,
    );
  }

  async read(): Promise<void> {
    const { inputs, engine } = this;
    await inputs.poll(FIRST_READ_PATIENCE);
    engine.step(now() - this.origin, inputs.latest());
    inputs.noteOutcomes(engine.sensors);
  }

  /** A GPU that sleeps has no finite reading. */
  tooHot(): string[] {
    const objections = this.watched.map(({ voter, sensor, perDegree, temperature }) =>
      !voter.isOn || !Number.isFinite(sensor.value) ? undefined : temperature.objectionTo(sensor.value / perDegree),
    );
    return objections.filter((each) => each !== undefined);
  }

  lost(): string | undefined {
    const sensor = this.required.find(({ failingSince }) => now() - this.origin >= failingSince + LONGEST_FAILURE);
    if (!sensor) return undefined;
    const { name } = sensor.resource;
    return `the sensor ${name} cannot be read: ${this.inputs.named(name)?.explainLoss() ?? 'it has no valid reading'}`;
  }

  close(): void {
    this.inputs.use([], []);
  }
}

/** A plain file may hold anything, so it counts unless its name says otherwise. */
function mayBeTemperature(input: InputResource): boolean {
  const { holds, seemsTemperature } = measureOfInput(input);
  if (seemsTemperature || input.unit !== undefined) return true;
  return holds === 'any' && !/\/(fan\d+_input|capacity|online)$/.test(pathOf(input) ?? '');
}

/** The set points at which the config holds the machine to be hot: its last, and those that do more than run fans. */
function limitsOf(config: Config, watcher: Watcher): number[] {
  const runsOnlyFans = (control: string) => outputsOfControl(config, control).every(isFan);
  const points = setPointsOf(watcher);
  if (points.length === 0) return [];
  const last = Math.max(...points);
  if (watcher.type !== 'thresholds')
    return watcher.actors.every(({ control }) => runsOnlyFans(control)) ? [last] : points;
  const acting = watcher.thresholds.filter(
    ({ isDefault, votes }) => !isDefault && votes.some(({ control, level }) => level > 0 && !runsOnlyFans(control)),
  );
  return [last, ...acting.map(({ trigger }) => trigger)];
}

function isFan(resource: Resource): boolean {
  return isDevice(resource) && quantityOf(resource)?.name === 'duty';
}
