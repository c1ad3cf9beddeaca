import { type Sysfs, systemError } from '../../system/sysfs.js';
import { now, TIMED_OUT, within } from '../../system/time.js';
import { CALL_TIME_LIMIT } from './limits.js';

export const NO_ANSWER = 'the driver does not answer';

interface CallInFlight {
  since: number;
  ended: Promise<unknown>;
}

/** Lets each device have one read and one write in flight, so that one which hangs holds no more threads than that. */
export class CallLimiter {
  /** When a call last ended, however it went. */
  lastEnd = -Infinity;
  /** For looking at devices that the config does not name. Each directory counts as one. */
  readonly neighbours: Sysfs;
  private readonly inFlight = new Map<string, CallInFlight>();

  constructor(private readonly sysfs: Sysfs) {
    const view = this.view((path) => path.slice(0, path.lastIndexOf('/')));
    // Many outputs may be asking one zone the same thing.
    const reads = new Map<string, { since: number; text: Promise<string> }>();
    const read = (path: string) => {
      if (!reads.has(path)) reads.set(path, { since: now(), text: view.read(path).finally(() => reads.delete(path)) });
      const { since, text } = reads.get(path)!;
      return now() < since + CALL_TIME_LIMIT ? text : Promise.reject(systemError('ETIMEDOUT', NO_ANSWER));
    };
    this.neighbours = { ...view, read };
  }

  /**
   * The machine's files as one device is to use them. The limit outlasts reloads, since it goes by the name.
   * `beforeWrite` is called once a write's turn has come, and stops it by throwing.
   */
  for(device: string, beforeWrite?: () => void): Sysfs {
    return this.view(() => device, beforeWrite);
  }

  private view(deviceOf: (path: string) => string, beforeWrite?: () => void): Sysfs {
    const { sysfs } = this;
    return {
      root: sysfs.root,
      list: (directory) => sysfs.list(directory),
      label: (path) => sysfs.label(path),
      realPath: (path) => sysfs.realPath(path),
      access: (path) => sysfs.access(path),
      modifiedAt: (path) => this.inTurn(`read ${deviceOf(path)}`, async () => sysfs.modifiedAt?.(path)),
      watch: (path, onSignal) => sysfs.watch?.(path, onSignal) ?? (() => undefined),
      read: (path) => this.inTurn(`read ${deviceOf(path)}`, () => sysfs.read(path)),
      write: (path, value) =>
        this.inTurn(`write ${deviceOf(path)}`, () => {
          beforeWrite?.();
          return sysfs.write(path, value);
        }),
      open: (path) => {
        const [attribute, lane] = [sysfs.open(path), `read ${deviceOf(path)}`];
        const read = () => attribute.read();
        return { read: () => this.inTurn(lane, read), close: () => attribute.close() };
      },
    };
  }

  /** Most calls find their lane free, and are spared the cost of an async function. `start` may throw. */
  private inTurn<T>(lane: string, start: () => Promise<T>): Promise<T> {
    if (this.inFlight.has(lane)) return this.afterWaiting(lane, start);
    let result: Promise<T>;
    try {
      result = start();
    } catch (error) {
      return Promise.reject(error as Error);
    }
    const end = () => {
      this.inFlight.delete(lane);
      this.lastEnd = now();
    };
    this.inFlight.set(lane, { since: now(), ended: result.then(end, end) });
    return result;
  }

  private async afterWaiting<T>(lane: string, start: () => Promise<T>): Promise<T> {
    for (let call = this.inFlight.get(lane); call; call = this.inFlight.get(lane)) {
      const left = call.since + CALL_TIME_LIMIT - now();
      if (left <= 0 || (await within(left * 1000, call.ended)) === TIMED_OUT) throw systemError('ETIMEDOUT', NO_ANSWER);
    }
    return this.inTurn(lane, start);
  }
}
