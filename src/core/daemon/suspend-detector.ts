import type { Sysfs } from '../system/sysfs.js';
import { now } from '../system/time.js';

const SHORTEST_SLEEP = 1;

/** The uptime counts through a suspend and our clock does not, so the gap between them grows by the time slept. */
export class SuspendDetector {
  private uptimeGap: number;
  private calendarGap = calendarGap();

  constructor(private readonly sysfs: Sysfs) {
    this.uptimeGap = this.measure();
  }

  /** Whether the machine has slept since the last call. */
  hasSlept(): boolean {
    // A real sleep moves the calendar too, which is far cheaper to ask. A tree's uptime may move by itself.
    const calendarBefore = this.calendarGap;
    this.calendarGap = calendarGap();
    const calendarMoved = Math.abs(this.calendarGap - calendarBefore) > SHORTEST_SLEEP;
    if (Number.isNaN(this.uptimeGap) || (!calendarMoved && this.sysfs.root === undefined)) return false;

    const [before, gap] = [this.uptimeGap, this.measure()];
    if (!Number.isNaN(gap)) this.uptimeGap = gap;
    return gap - before > SHORTEST_SLEEP;
  }

  private measure(): number {
    return parseFloat(this.sysfs.label('/proc/uptime') ?? '') - now();
  }
}

function calendarGap(): number {
  return Date.now() / 1000 - now();
}
