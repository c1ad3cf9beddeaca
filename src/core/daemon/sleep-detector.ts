import type { Sysfs } from '../linux/sysfs.js';
import { now } from './host.js';

const SHORTEST_SLEEP = 1;

/** The uptime counts through a suspend and our clock does not, so the gap between them grows by the time slept. */
export class SleepDetector {
  private gap: number;

  constructor(private readonly sysfs: Sysfs) {
    this.gap = this.measure();
  }

  /** Whether the machine has slept since the last call. */
  hasSlept(): boolean {
    // A tree without the file is not asked again.
    if (Number.isNaN(this.gap)) return false;
    const [before, gap] = [this.gap, this.measure()];
    if (!Number.isNaN(gap)) this.gap = gap;
    return gap - before > SHORTEST_SLEEP;
  }

  private measure(): number {
    return parseFloat(this.sysfs.label('/proc/uptime') ?? '') - now();
  }
}
