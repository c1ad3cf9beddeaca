import type { DeviceResource } from '../../config/types.js';
import { selectorKey } from '../../devices/location.js';
import { SensorGraph } from '../../engine/sensors.js';
import { hasCome } from '../../moments.js';
import { now, within } from '../../system/time.js';
import { KnownDevices } from '../known-devices.js';
import { CallLimiter } from '../waiting/call-limiter.js';
import { Input } from './input.js';

/** Reads the engine's inputs side by side, so that no sensor waits for another. */
export class Inputs {
  /** In the engine's order. */
  all: Input[] = [];
  private readings = new Float64Array(0);

  /** `onLateReading` is called when a read ends after `poll` has stopped waiting for it. */
  constructor(
    private readonly calls: CallLimiter,
    private readonly known: KnownDevices,
    private readonly onLateReading: () => void,
  ) {}

  /** An input for each resource. A device that is read already keeps its reading, its pending read and its identity. */
  prepare(resources: readonly DeviceResource[]): Input[] {
    const spare = new Set(this.all);
    return resources.map((resource) => {
      const key = selectorKey(resource.selector);
      const isSame = ({ resource: old, tracker }: Input) =>
        selectorKey(old.selector) === key &&
        ((old.name === resource.name && old.selector.path !== undefined) || !tracker.isDisplaced());
      const input = [...spare].find(isSame) ?? this.create(resource);
      spare.delete(input);
      return input;
    });
  }

  /** `inputs` are those that were prepared for `resources`. */
  use(inputs: Input[], resources: readonly DeviceResource[]): void {
    const former = this.all;
    this.all = inputs;
    inputs.forEach((input, index) => input.standFor(resources[index]!));
    this.discard(former);
    this.readings = new Float64Array(inputs.length);
  }

  /** Closes those that are not in use. */
  discard(inputs: Input[]): void {
    for (const input of inputs) if (!this.all.includes(input)) input.close();
  }

  /** Starts every read that is due, and waits for them for `patience` seconds at most. */
  async poll(patience: number, inputs = this.all): Promise<void> {
    const time = now();
    let waiting = true;
    const afterRead = () => waiting || this.onLateReading();
    const reads: Promise<unknown>[] = [];
    for (const input of inputs) {
      if (!input.isPending && hasCome(input.dueAt, time)) reads.push(input.read(time).then(afterRead));
    }
    if (reads.length > 0) await within(patience * 1000, Promise.all(reads));
    waiting = false;
  }

  latest(): Float64Array {
    const time = now();
    this.all.forEach((input, index) => {
      input.giveUpIfLate(time);
      this.readings[index] = input.value;
    });
    return this.readings;
  }

  /** Call after each step. */
  noteOutcomes(sensors: SensorGraph): void {
    this.all.forEach((input, index) => input.noteOutcome(sensors.needsRetry(sensors.inputs[index]!)));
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

  private create(resource: DeviceResource): Input {
    const sysfs = this.calls.for(`input ${selectorKey(resource.selector)}`);
    return new Input(sysfs, this.known.track(sysfs, resource.selector), resource);
  }

  named(name: string): Input | undefined {
    return this.all.find(({ resource }) => resource.name === name);
  }
}
