import { pause } from '../system/time.js';

/** Ends every wait of a calibration at once, so that the fan can be handed back. */
export class Interruption {
  /** The first reason that was given. */
  cause: Error | undefined;
  private readonly waits = new Set<(cause: Error) => void>();

  trigger(cause: Error): void {
    this.cause ??= cause;
    for (const end of this.waits) end(this.cause);
  }

  check(): void {
    if (this.cause) throw this.cause;
  }

  /** Rejects with the cause as soon as there is one. The work itself goes on. */
  during<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.cause) reject(this.cause);
      this.waits.add(reject);
      work.then(resolve, reject).finally(() => this.waits.delete(reject));
    });
  }

  pause(seconds: number): Promise<void> {
    return this.during(pause(seconds * 1000));
  }
}
