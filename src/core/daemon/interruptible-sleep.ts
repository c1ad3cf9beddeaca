import { TIME_TOLERANCE } from '../base/time.js';
import { now } from '../system/time.js';

/** The control loop's sleep, which anything may cut short. */
export class InterruptibleSleep {
  private end: (() => void) | undefined;
  private interrupted = false;

  /** Returns at once if it was interrupted while the loop was busy. */
  async until(time: number): Promise<void> {
    if (!this.interrupted) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>((resolve) => {
        this.end = resolve;
        timer = setTimeout(resolve, Math.max(1, Math.ceil((time - now() - TIME_TOLERANCE) * 1000)));
      });
      clearTimeout(timer);
    }
    this.interrupted = false;
  }

  readonly interrupt = (): void => {
    this.interrupted = true;
    this.end?.();
  };
}
