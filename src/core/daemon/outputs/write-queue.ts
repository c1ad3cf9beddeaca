import { within } from '../../system/time.js';

const PATIENCE_MS = 250;

/** Writes reach the hardware in the order they were asked for, unless one hangs: the rest then go ahead. */
export class WriteQueue {
  private tail: Promise<unknown> = Promise.resolve();

  /** Jobs handle the faults of devices themselves, so one that rejects is a bug. */
  constructor(private readonly onBug: (error: unknown) => void) {}

  add(job: () => Promise<void>): void {
    this.tail = this.tail.then(() => within(PATIENCE_MS, job().catch(this.onBug))).catch(this.onBug);
  }

  async drained(): Promise<void> {
    for (let awaited; awaited !== this.tail;) await (awaited = this.tail);
  }
}
