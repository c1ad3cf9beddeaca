// The build gives oclif these in place of `node:fs/promises`, whose first call would start the thread pool before the
// config has sized it.
import { accessSync, readdirSync, readFileSync, statSync } from 'node:fs';

function promising<Arguments extends unknown[], Result>(call: (...args: Arguments) => Result) {
  return (...args: Arguments) => new Promise<Result>((resolve) => resolve(call(...args)));
}

export const access = promising(accessSync);
export const readdir = promising(readdirSync);
export const readFile = promising(readFileSync);
export const stat = promising(statSync);
