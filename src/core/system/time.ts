/** Seconds that never go back, and stand still while the machine sleeps. */
export function now(): number {
  return performance.now() / 1000;
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

export const TIMED_OUT = Symbol('timed out');

const SLICES = 5;

/**
 * Stops waiting after `milliseconds`. The work itself goes on: a read inside a driver cannot be cancelled.
 * The time is counted in slices, so that a stall of this process on a busy machine uses up only one.
 */
export function within<T>(milliseconds: number, work: Promise<T>): Promise<T | typeof TIMED_OUT> {
  return new Promise((resolve, reject) => {
    let timer: ReturnType<typeof setTimeout>;
    const wait = (slices: number) => {
      if (slices === 0) resolve(TIMED_OUT);
      else timer = setTimeout(wait, milliseconds / SLICES, slices - 1);
    };
    wait(SLICES);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
