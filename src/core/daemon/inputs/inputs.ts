import type { DeviceResource } from '../../config/types.js';
import { selectorKey } from '../../devices/location.js';
import type { Sysfs } from '../../system/sysfs.js';
import { now, within } from '../../system/time.js';
import { Input } from './input.js';

/** Reads the engine's inputs side by side, so that no sensor waits for another. */
export class Inputs {
  /** In the engine's order. */
  all: Input[] = [];
  private readings = new Float64Array(0);
  private waiting = false;

  /** `onLateReading` is called when a read ends after `poll` has stopped waiting for it. */
  constructor(
    private readonly sysfs: Sysfs,
    private readonly onLateReading: () => void,
  ) {}

  /** A device that was read before keeps its reading, its pending read and its identity. */
  use(resources: readonly DeviceResource[]): void {
    const spare = new Set(this.all);
    this.all = resources.map((resource) => {
      const key = selectorKey(resource.selector);
      const isSame = ({ resource: old, tracker }: Input) =>
        selectorKey(old.selector) === key && (old.name === resource.name || !tracker.isDisplaced());
      const input = [...spare].find(isSame) ?? new Input(this.sysfs, resource);
      spare.delete(input);
      input.resource = resource;
      return input;
    });
    for (const input of spare) input.close();
    this.readings = new Float64Array(resources.length);
  }

  /** Starts every read that is due, and waits for them for `patience` milliseconds at most. */
  async poll(patience: number): Promise<void> {
    const time = now();
    const reads: Promise<void>[] = [];
    for (const input of this.all) {
      if (!input.isPending && time >= input.dueAt) reads.push(input.read(time).then(this.afterRead));
    }
    if (reads.length === 0) return;
    this.waiting = true;
    await within(patience, Promise.all(reads));
    this.waiting = false;
  }

  latest(): Float64Array {
    const time = now();
    this.all.forEach((input, index) => {
      input.giveUpIfLate(time);
      this.readings[index] = input.value;
    });
    return this.readings;
  }

  /** No poll before this time would read anything. */
  get earliestDue(): number {
    return this.all.reduce((earliest, { dueAt }) => Math.min(earliest, dueAt), Infinity);
  }

  get earliestTimeout(): number {
    return this.all.reduce((earliest, { givesUpAt }) => Math.min(earliest, givesUpAt), Infinity);
  }

  named(name: string): Input | undefined {
    return this.all.find(({ resource }) => resource.name === name);
  }

  private readonly afterRead = () => {
    if (!this.waiting) this.onLateReading();
  };
}
