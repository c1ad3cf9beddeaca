import { GpuLulls } from '../devices/gpu-lull.js';
import { gpuBehind, isSuspended, wasCaughtAsleep } from '../devices/gpu-sleep.js';
import { causeOf } from '../base/errors.js';
import type { Sysfs } from '../system/sysfs.js';
import { TIMED_OUT, within } from '../system/time.js';
import { ascendingIntegers, leadingInteger } from '../text/numbers.js';

export const READ_LIMIT_MS = 800;
/** A stuck chip blocks every read of its own, and must not take all of Node's threads with it. */
const READS_PER_DIRECTORY = 8;

export type Attempt = { text: string; problem?: undefined } | { text: null; problem: string; isAsleep?: true };

const TOO_SLOW: Attempt = { text: null, problem: 'it does not answer in time' };
/** Most of a machine's files need no closer look. */
const MAY_BE_OF_GPU = /hwmon|_busy_percent/;
const GPU_ASLEEP: Attempt = { text: null, problem: 'the GPU is asleep', isAsleep: true };

interface Queue {
  running: number;
  waiting: (() => void)[];
}

/** Reads attributes without ever failing or hanging: what is missing, unreadable or slow is `null`. It wakes no GPU. */
export class Reader {
  /** Until the driver answers, whoever asks again gets the same outcome, so one read at most is pending. */
  private readonly pending = new Map<string, Promise<Attempt>>();
  /** Attributes whose last read was too slow. Nobody waits for them until one comes back in time. */
  private readonly slow = new Set<string>();
  private readonly queues = new Map<string, Queue>();
  private readonly lulls: GpuLulls;
  /** What each file of a GPU last held, which stands while the GPU is left to fall asleep. */
  private readonly gpuTexts = new Map<string, string>();

  constructor(readonly sysfs: Sysfs) {
    this.lulls = new GpuLulls(sysfs);
  }

  attempt(path: string): Promise<Attempt> {
    const outcome = this.pending.get(path) ?? this.start(path);
    return this.slow.has(path) ? Promise.resolve(TOO_SLOW) : outcome;
  }

  async text(path: string): Promise<string | null> {
    return (await this.attempt(path)).text || null;
  }

  async integer(path: string): Promise<number | null> {
    const value = leadingInteger((await this.text(path)) ?? '');
    return Number.isFinite(value) ? value : null;
  }

  /** A list such as a frequency table, lowest first and each once. */
  async integers(path: string): Promise<number[]> {
    return [...new Set(ascendingIntegers((await this.text(path)) ?? ''))];
  }

  private start(path: string): Promise<Attempt> {
    const read = this.inTurn(path).finally(() => this.pending.delete(path));
    const outcome = within(READ_LIMIT_MS, read).then((result) => {
      if (result === TIMED_OUT) this.slow.add(path);
      else this.slow.delete(path);
      return result === TIMED_OUT ? TOO_SLOW : result;
    });
    this.pending.set(path, outcome);
    return outcome;
  }

  private async inTurn(path: string): Promise<Attempt> {
    const directory = path.slice(0, path.lastIndexOf('/'));
    const queue = this.queues.get(directory) ?? { running: 0, waiting: [] };
    this.queues.set(directory, queue);
    if (queue.running < READS_PER_DIRECTORY) queue.running++;
    else await new Promise<void>((resolve) => queue.waiting.push(resolve));
    try {
      const gpu = MAY_BE_OF_GPU.test(path) ? gpuBehind(this.sysfs, path) : undefined;
      return gpu === undefined ? { text: await this.sysfs.read(path) } : await this.readGpu(gpu, path);
    } catch (error) {
      return { text: null, problem: causeOf(error) };
    } finally {
      const next = queue.waiting.shift();
      if (next) next();
      else queue.running--;
    }
  }

  private async readGpu(gpu: string, path: string): Promise<Attempt> {
    const lull = this.lulls.of(gpu);
    try {
      if (!isSuspended(this.sysfs, gpu)) {
        const known = this.gpuTexts.get(path);
        const text = known !== undefined && (await lull.isOn()) ? known : await this.sysfs.read(path);
        this.gpuTexts.set(path, text);
        return { text };
      }
    } catch (error) {
      if (!wasCaughtAsleep(this.sysfs, gpu, error)) throw error;
    }
    lull.noteAsleep();
    return GPU_ASLEEP;
  }
}

/** Waits for all of an object's fields together, so that slow ones do not add up. */
export async function allFields<T extends object>(fields: T): Promise<{ [K in keyof T]: Awaited<T[K]> }> {
  const values: unknown[] = await Promise.all(Object.values(fields));
  return Object.fromEntries(Object.keys(fields).map((key, index) => [key, values[index]])) as {
    [K in keyof T]: Awaited<T[K]>;
  };
}

/** The first group of `pattern` in each name that it matches. */
export function captured(names: string[], pattern: RegExp): string[] {
  return names.flatMap((name) => pattern.exec(name)?.[1] ?? []);
}

/** A value in millionths, such as microwatts, in whole units. */
export async function fromMicro(value: Promise<number | null>): Promise<number | null> {
  const micro = await value;
  return micro === null ? null : micro / 1e6;
}
