import type { DeviceResource, StallResource } from '../../config/types.js';
import { Input } from './input.js';

/** A sensor that tells of a stalled fan. The daemon knows that already, so it is never polled and never fails. */
export class StallInput extends Input<StallResource> {
  readonly tracker = undefined;
  override value = 0;

  constructor(
    resource: StallResource,
    private readonly fans: readonly DeviceResource[],
  ) {
    super(resource);
  }

  override get dueAt(): number {
    return Infinity;
  }

  refresh(isStalled: (fan: DeviceResource) => boolean): void {
    this.accept(Number(this.fans.some(isStalled)));
  }

  close(): void {
    // It holds nothing open.
  }

  protected takeReading(): Promise<number> {
    return Promise.resolve(this.value);
  }
}
