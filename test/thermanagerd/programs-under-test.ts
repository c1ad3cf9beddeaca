import { expect } from 'vitest';
import { cli } from '../support/cli.js';

export const thermanagerd = (args, options = {}) => cli(args, { ...options, program: 'thermanagerd' });
export const toolkit = (args, options = {}) => cli(args, { ...options, program: 'toolkit' });

/** Runs `check` and `validate` on the same arguments, and resolves to the JSON on which they agree. */
export async function expectSameFindings(args, options = {}) {
  const [ours, theirs] = await Promise.all([
    thermanagerd(['check', '--json', ...args], options),
    toolkit(['validate', '--json', ...args], options),
  ]);
  // First as objects, for a difference that can be read.
  expect(JSON.parse(ours.stdout)).toEqual(JSON.parse(theirs.stdout));
  expect(ours).toEqual(theirs);
  return JSON.parse(ours.stdout).files;
}
