import { readFileSync } from 'node:fs';

/** One that has died counts as gone, though nobody has reaped it. */
export function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
