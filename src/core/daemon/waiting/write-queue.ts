import { now, within } from '../../system/time.js';
import { WRITE_ORDER_PATIENCE } from './limits.js';

interface QueuedWrite {
  start: () => Promise<unknown>;
  addedAt: number;
  isWaitedFor: boolean;
}

/** Starts writes in the order they were asked for. Each waits for the one before it, but only while that is quick. */
export class WriteQueue {
  private readonly jobs: QueuedWrite[] = [];
  private running = false;

  /** Jobs handle the faults of devices themselves, so one that rejects is a bug. */
  constructor(private readonly onBug: (error: unknown) => void) {}

  /** Nothing waits for a job on a device that is known to be slow or failing. */
  add(start: () => Promise<unknown>, isWaitedFor = true): void {
    this.jobs.push({ start, addedAt: now(), isWaitedFor });
    if (!this.running) this.run().catch(this.onBug);
  }

  private async run(): Promise<void> {
    this.running = true;
    // All of one step's values are in before the first is written, so that passing ones can be dropped.
    await Promise.resolve();
    for (let job = this.jobs.shift(); job; job = this.jobs.shift()) {
      const done = job.start().catch(this.onBug);
      const patience = Math.min(WRITE_ORDER_PATIENCE.each, job.addedAt + WRITE_ORDER_PATIENCE.all - now());
      if (job.isWaitedFor && patience > 0) await within(patience * 1000, done);
    }
    this.running = false;
  }
}
