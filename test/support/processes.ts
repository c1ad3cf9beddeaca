import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** One that has died counts as gone, though nobody has reaped it. */
export function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** How many descriptors of a kind, such as "socket" or "pipe", it has open. A daemon opens its files as it needs them. */
export function countDescriptors(pid, kind) {
  const isOfKind = (descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`).startsWith(`${kind}:`);
    } catch {
      return false;
    }
  };
  return readdirSync(`/proc/${pid}/fd`).filter(isOfKind).length;
}
