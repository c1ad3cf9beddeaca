import { errorCode } from '../errors.js';
import type { Sysfs } from '../system/sysfs.js';
import { TIMED_OUT, within } from '../system/time.js';

const READ_PATIENCE_MS = 1500;

/** An attribute's text, or nothing if it fails twice or is slow. For look-ups that must not hold up a write. */
export async function readIfPossible(sysfs: Sysfs, path: string): Promise<string | undefined> {
  const reading = sysfs.read(path).catch(() => sysfs.read(path));
  const text = await within(READ_PATIENCE_MS, reading).catch(() => undefined);
  return text === TIMED_OUT || text === '' ? undefined : text;
}

/** The number, if the text is one integer and nothing else. */
export function wholeInteger(text: string | undefined): number | undefined {
  return text !== undefined && /^-?\d+$/.test(text) ? Number(text) : undefined;
}

export async function readInteger(sysfs: Sysfs, path: string): Promise<number | undefined> {
  return wholeInteger(await readIfPossible(sysfs, path));
}

/** A bus that fails now and then usually works on the very next try. */
export async function writeInsistently(sysfs: Sysfs, path: string, value: string | number): Promise<void> {
  try {
    await sysfs.write(path, String(value));
  } catch (error) {
    if (!['EIO', 'EAGAIN', 'EINTR'].includes(errorCode(error) ?? '')) throw error;
    await sysfs.write(path, String(value));
  }
}

export function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}
