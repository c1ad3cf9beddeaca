import { shellWord } from '../core/text/shell-word.js';

/** The flag that makes another command work on the same tree, with a space before it. */
export function rootWords(root: string | undefined): string {
  return root === undefined ? '' : ` --root ${shellWord(root)}`;
}

/** What to do with a config that has just been written. `strict` is for one that should have no warnings. */
export function nextSteps(config: string, root: string | undefined, strict: boolean): string[] {
  const file = shellWord(config);
  return [
    `Wrote ${config}. Read it, then check it and watch what it would do:`,
    `  thermanager validate ${file}${strict ? ' --strict' : ''}${rootWords(root) || ' --live'}`,
    `  thermanager run ${file} --dry-run${rootWords(root)}`,
  ];
}
