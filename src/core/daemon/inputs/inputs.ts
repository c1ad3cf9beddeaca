import { definitionKey, fansBehind, isInput, isProgramSensor, isStallSensor, pathOf } from '../../config/resources.js';
import type { Config, DeviceResource, ProgramResource, Resource } from '../../config/types.js';
import { GpuLulls } from '../../devices/gpu-lull.js';
import { selectorKey } from '../../devices/location.js';
import { SensorGraph } from '../../engine/sensors.js';
import { hasCome } from '../../base/time.js';
import type { CaptureProgram } from '../../system/programs.js';
import { now, within } from '../../system/time.js';
import { KnownDevices } from '../known-devices.js';
import { CallLimiter } from '../waiting/call-limiter.js';
import { DeviceInput } from './device-input.js';
import type { Input } from './input.js';
import { ProgramInput } from './program-input.js';
import { StallInput } from './stall-input.js';

/** An engine, or any other choice among a config's inputs. */
export interface WantedInputs {
  config: Config;
  inputs: readonly Resource[];
}

/** Reads the engine's inputs side by side, so that no sensor waits for another. */
export class Inputs {
  /** In the engine's order. */
  all: Input[] = [];
  /** Asked before every step, for the sensors that tell of stalls. */
  isStalled: (fan: DeviceResource) => boolean = () => false;
  private readings = new Float64Array(0);
  /** Those in use, and those that were prepared for a reload. */
  private readonly open = new Set<Input>();
  private readonly lulls: GpuLulls;

  /** `onLateReading` is called when a read ends after `poll` has stopped waiting for it. */
  constructor(
    private readonly calls: CallLimiter,
    private readonly known: KnownDevices,
    private readonly onLateReading: () => void,
    private readonly captureProgram?: CaptureProgram,
  ) {
    this.lulls = new GpuLulls(calls.neighbours);
  }

  /** An input for each resource. A device that is read already keeps its reading, its pending read and its identity. */
  prepare({ config, inputs }: WantedInputs): Input[] {
    const spare = new Set(this.all);
    return inputs.filter(isInput).map((resource) => {
      if (isStallSensor(resource)) return new StallInput(resource, fansBehind(config, resource));
      const key = definitionKey(resource);
      const isSame = ({ resource: old, tracker }: Input) =>
        definitionKey(old) === key &&
        ((old.name === resource.name && pathOf(old) !== undefined) || !tracker?.isDisplaced());
      const input = [...spare].find(isSame) ?? this.create(resource);
      spare.delete(input);
      this.open.add(input);
      return input;
    });
  }

  /** `inputs` are those that were prepared for `wanted`. */
  use(inputs: Input[], wanted: readonly Resource[]): void {
    const resources = wanted.filter(isInput);
    const former = this.all;
    this.all = inputs;
    inputs.forEach((input, index) => input.standFor(resources[index]!));
    this.discard(former);
    this.readings = new Float64Array(inputs.length);
  }

  /** Closes those that are not in use. */
  discard(inputs: Input[]): void {
    for (const input of inputs) if (!this.all.includes(input) && this.open.delete(input)) input.close();
  }

  /** Closes every file, and kills every program. */
  close(): void {
    this.use([], []);
    this.discard([...this.open]);
  }

  /** Starts every read that is due, and waits for them for `patience` seconds at most. */
  async poll(patience: number, inputs = this.all): Promise<void> {
    const time = now();
    const due = inputs.filter((input) => !input.isPending && hasCome(input.dueAt, time));
    if (due.length === 0) return;
    let waiting = true;
    let unanswered = due.length;
    // Counting costs far less than `Promise.all` does under QuickJS.
    const answered = new Promise<void>((resolve) => {
      const afterRead = () => {
        if (!waiting) this.onLateReading();
        if (--unanswered === 0) resolve();
      };
      for (const input of due) void input.read(time, afterRead);
    });
    await within(patience * 1000, answered);
    waiting = false;
  }

  latest(): Float64Array {
    const time = now();
    this.all.forEach((input, index) => {
      if (input instanceof StallInput) input.refresh(this.isStalled);
      input.giveUpIfLate(time);
      this.readings[index] = input.reading;
    });
    return this.readings;
  }

  /** Call after each step. */
  noteOutcomes(sensors: SensorGraph): void {
    this.all.forEach((input, index) => input.noteOutcome(sensors.needsRetry(sensors.inputs[index]!)));
  }

  get areAwaited(): boolean {
    return this.all.some(({ isAwaited }) => isAwaited);
  }

  /** No poll before this time would read anything. */
  get earliestDue(): number {
    return this.all.reduce((earliest, { dueAt }) => Math.min(earliest, dueAt), Infinity);
  }

  get earliestAppointment(): number {
    return this.all.reduce((earliest, { appointedRead }) => Math.min(earliest, appointedRead), Infinity);
  }

  get earliestTimeout(): number {
    return this.all.reduce((earliest, { givesUpAt }) => Math.min(earliest, givesUpAt), Infinity);
  }

  private create(resource: DeviceResource | ProgramResource): Input {
    if (isProgramSensor(resource)) return new ProgramInput(this.captureProgram, resource);
    const sysfs = this.calls.for(`input ${selectorKey(resource.selector)}`);
    return new DeviceInput(sysfs, this.known.track(sysfs, resource.selector), this.lulls, resource);
  }

  named(name: string): Input | undefined {
    return this.all.find(({ resource }) => resource.name === name);
  }
}
