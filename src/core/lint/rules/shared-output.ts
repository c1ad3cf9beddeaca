import type { Config, Value } from '../../config/types.js';
import { firstOfEach, groupBy } from '../../group-by.js';
import { drivenControls, usedLevels } from '../analysis/controls.js';
import { filesBehind, prefixesOf } from '../analysis/outputs.js';
import type { Problem, Rule } from '../rule.js';

interface Write {
  control: string;
  value: Value;
  prefix: string;
}

export const sharedOutput: Rule = {
  code: 'shared-output',
  severity: 'warning',
  summary: 'Two controls write one output, so that each undoes the other.',
  check: (config) => clashes(config, (name) => filesBehind(config, name)),
};

/** `filesOf` gives a key for each file that a write to a resource ends in. */
export function* clashes(config: Config, filesOf: (name: string) => string[]): Iterable<Problem> {
  const writes = drivenControls(config).flatMap(({ name }) => distinctWrites(config, name));
  const firstByFile = new Map<string, Write>();
  for (const alike of groupBy(writes, targetOf).values()) {
    const first = alike[0]!;
    const owners = filesOf(first.value.resource).map((file) => {
      const key = `${first.prefix} ${file}`;
      if (!firstByFile.has(key)) firstByFile.set(key, first);
      return firstByFile.get(key)!;
    });
    const rivals = firstOfEach(owners, ({ control }) => control);
    for (const { control, value } of alike) {
      const rival = rivals.find((each) => each.control !== control);
      if (!rival) continue;
      yield {
        at: value.element,
        message: `"${control}" writes "${value.resource}", and "${rival.control}" writes the same file on line ${rival.value.element.line}. The last write stands: when one goes back to level 0, it lifts the cooling that the other still asks for.`,
        hint: 'Write the output from one control, and let all configurations vote for that: the highest vote wins.',
        mistake: `${control} ${rival.control}`,
      };
    }
  }
}

function targetOf({ prefix, value }: Write): string {
  return `${prefix} ${value.resource}`;
}

/** The first value for each resource and prefix, among the levels that the control can be at. */
function distinctWrites(config: Config, control: string): Write[] {
  const values = usedLevels(config, control).flatMap(({ values }) => values);
  const writes = values.flatMap((value) => prefixesOf(value.text).map((prefix) => ({ control, value, prefix })));
  return firstOfEach(writes, targetOf);
}
