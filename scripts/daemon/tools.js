// Running the compilers, and keeping what they make.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
const CACHE = join(PROJECT, '.cache/daemon');

let freeCores = availableParallelism();
const waitingForCore = [];
const inProgress = new Map();

/** Resolves to what the program printed. No more programs run at once than there are cores. */
export async function run([program, ...args], options = {}) {
  if (freeCores-- <= 0) await new Promise((resume) => waitingForCore.push(resume));
  try {
    const { stdout } = await promisify(execFile)(program, args, { cwd: PROJECT, maxBuffer: 1 << 26, ...options });
    return stdout;
  } finally {
    freeCores++;
    waitingForCore.shift()?.();
  }
}

export function digestOf(...parts) {
  return parts.reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256')).digest('hex');
}

/** The path of a file or directory that `make` writes, unless it was made from the same `inputs` before. */
export function cached(name, inputs, make) {
  const path = join(CACHE, `${digestOf(...inputs).slice(0, 16)}-${name}`);
  const makeOnce = async () => {
    if (existsSync(path)) return path;
    mkdirSync(CACHE, { recursive: true });
    const draft = `${path}.${process.pid}.new`;
    try {
      await make(draft);
      if (!existsSync(path)) renameSync(draft, path);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
    return path;
  };
  if (!inProgress.has(path)) inProgress.set(path, makeOnce());
  return inProgress.get(path);
}
