import type { Explanation } from './types.js';

/** Gives the names of outputs, with that of a group in place of all its members. */
export type Namer = (outputs: string[]) => string[];

export function namerOf(groups: Explanation['groups']): Namer {
  const largestFirst = groups.toSorted((a, b) => b.outputs.length - a.outputs.length);
  return (outputs) => {
    const names = new Map(outputs.map((name) => [name, name]));
    for (const group of outputs.length > 1 ? largestFirst : []) {
      if (!group.outputs.every((name) => names.get(name) === name)) continue;
      for (const name of group.outputs) names.set(name, group.name);
    }
    return [...new Set(names.values())];
  };
}
