import { errorCode } from '../base/errors.js';
import { type Sysfs, systemError } from '../system/sysfs.js';
import { TIMED_OUT, within } from '../system/time.js';

/** In seconds. A look-up must not hold up a write for long. */
const USUAL_PATIENCE = 2;
/** In seconds. What a device is found at decides how it is driven and handed back, so a slow chip is waited for. */
export const FIRST_LOOK_PATIENCE = 10;
/** A bus that fails now and then usually works on one of the very next tries. */
const TRIES = 3;
const PASSING_ERRORS = ['EIO', 'EAGAIN', 'EINTR'];

/** An attribute's text, or why there is none: it keeps failing, or takes longer than `patience` seconds. */
export async function tryToRead(
  sysfs: Sysfs,
  path: string,
  patience = USUAL_PATIENCE,
): Promise<{ text?: string; error?: unknown }> {
  try {
    const text = await within(
      patience * 1000,
      insistently(() => sysfs.read(path)),
    );
    return text === TIMED_OUT ? { error: systemError('ETIMEDOUT') } : { text: text || undefined };
  } catch (error) {
    return { error };
  }
}

export async function readIfPossible(sysfs: Sysfs, path: string, patience?: number): Promise<string | undefined> {
  return (await tryToRead(sysfs, path, patience)).text;
}

export function isPassingError(error: unknown): boolean {
  return PASSING_ERRORS.includes(errorCode(error) ?? '');
}

/** The number, if the text is one integer and nothing else. */
export function wholeInteger(text: string | undefined): number | undefined {
  return text !== undefined && /^-?\d+$/.test(text) ? Number(text) : undefined;
}

export async function readInteger(sysfs: Sysfs, path: string, patience?: number): Promise<number | undefined> {
  return wholeInteger(await readIfPossible(sysfs, path, patience));
}

export function writeInsistently(sysfs: Sysfs, path: string, value: string | number): Promise<void> {
  return insistently(() => sysfs.write(path, String(value)));
}

export function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}

async function insistently<T>(call: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await call();
    } catch (error) {
      if (tries === TRIES || !isPassingError(error)) throw error;
    }
  }
}
