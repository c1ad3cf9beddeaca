let pending = 0;

/** Runs a read or write that may never return on one of Node's threads. */
export function inThread(call: (done: (error: Error | null, count: number) => void) => void): Promise<number> {
  return new Promise((resolve, reject) => {
    call((error, count) => {
      pending--;
      if (error) reject(error);
      else resolve(count);
    });
    pending++;
  });
}

/** Node cannot exit while one of its threads is stuck in such a call. */
export function hasPendingCalls(): boolean {
  return pending > 0;
}
