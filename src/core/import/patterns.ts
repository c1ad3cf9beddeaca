import { createContext, Script } from 'node:vm';
import { orUndefined } from '../base/errors.js';
import type { Sysfs } from '../system/sysfs.js';
import { type Draft, quoted } from './draft.js';

const POSIX_CLASSES: Record<string, string> = {
  print: ' -~',
  graph: '!-~',
  digit: '0-9',
  xdigit: '0-9a-fA-F',
  alpha: 'a-zA-Z',
  alnum: '0-9a-zA-Z',
  lower: 'a-z',
  upper: 'A-Z',
};
const MATCHING_LIMIT_MS = 1000;
/** Links lead in circles through /sys, so a run of stars could match without end. */
const MOST_GLOB_MATCHES = 1000;

const MATCH_EACH = new Script('texts.map((text) => expression.test(text))');
const context = createContext();

/** Which of the texts a user's regular expression matches. One that backtracks without end is cut short. */
export function matching(draft: Draft, line: number, pattern: string, texts: string[], flags = ''): boolean[] {
  const source = pattern.replace(/\[:(\w+):\]/g, (whole, name: string) => POSIX_CLASSES[name] ?? whole);
  const matches = orUndefined(() => {
    Object.assign(context, { texts, expression: new RegExp(source, flags) });
    return MATCH_EACH.runInContext(context, { timeout: MATCHING_LIMIT_MS }) as boolean[];
  });
  if (matches) return matches;
  throw draft.refusal(line, `${quoted(pattern)} is no usable pattern.`);
}

export const isGlob = (path: string): boolean => /[*?[]/.test(path);

/** The files that exist at a path with the shell's wildcards, or without. */
export function expand(draft: Draft, line: number, sysfs: Sysfs, path: string): string[] {
  let found = [''];
  for (const part of path.split('/').filter(Boolean)) {
    const pattern = part
      .replace(/[.+^$(){}|\\]/g, '\\$&')
      .replace(/\[!/g, '[^')
      .replace(/\*+/g, '.*')
      .replace(/\?/g, '.');
    found = found.slice(0, MOST_GLOB_MATCHES).flatMap((directory) => {
      if (!isGlob(part)) return `${directory}/${part}`;
      const names = sysfs.list(directory);
      const matches = matching(draft, line, `^${pattern}$`, names);
      return names.filter((_, index) => matches[index]).map((name) => `${directory}/${name}`);
    });
  }
  return found.filter((file) => sysfs.access(file).exists);
}
