export interface Pace {
  intervalMs: number;
  /** Without it, there is no end but `signal`. */
  count?: number;
  signal?: AbortSignal;
}

export interface Tick {
  /** Seconds on a clock that never goes back. */
  t: number;
  /** Epoch milliseconds. They follow the wall clock forwards, as after a suspend, but never back. */
  time: number;
}

/** Ticks at once and then on a fixed grid, so that slow work causes no drift. Ticks that were missed are dropped. */
export async function* ticks({ intervalMs, count = Infinity, signal }: Pace): AsyncGenerator<Tick> {
  let due = performance.now();
  let epochOffset = -Infinity;
  for (let done = 0; done < count; done++) {
    if (done > 0) {
      due += intervalMs * Math.max(1, Math.ceil((performance.now() - due) / intervalMs));
      await pauseUnlessAborted(due - performance.now(), signal);
    }
    if (signal?.aborted) return;
    const now = performance.now();
    epochOffset = Math.max(epochOffset, Date.now() - now);
    yield { t: now / 1000, time: Math.round(now + epochOffset) };
  }
}

/** Ends early, and without an error, when `signal` is aborted. */
export function pauseUnlessAborted(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : Math.max(0, milliseconds));
    signal?.addEventListener('abort', end);
  });
}
