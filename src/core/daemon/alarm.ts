import { now } from './host.js';

/** The control loop's sleep, which anything may cut short. */
export class Alarm {
  private end: (() => void) | undefined;
  private rung = false;

  /** Returns at once if it was rung while the loop was busy. */
  async sleepUntil(time: number): Promise<void> {
    if (!this.rung) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.end = resolve;
        timer = setTimeout(resolve, Math.max(1, Math.ceil((time - now()) * 1000)));
      });
      clearTimeout(timer);
    }
    this.rung = false;
  }

  readonly ring = (): void => {
    this.rung = true;
    this.end?.();
  };
}
