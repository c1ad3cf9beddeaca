import { takesMostCooling } from '../../config/resources.js';
import type { Config, Resource, Value } from '../../config/types.js';
import { firstOfEach, groupBy } from '../../base/group-by.js';
import { partsSetBy } from '../../devices/value-prefix.js';
import { drivenControls, usedLevels } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { fileKey } from '../analysis/outputs.js';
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
  check: (config) => clashes(config, fileKey),
};

/** `fileOf` gives a key for the file of an output. */
export function* clashes(config: Config, fileOf: (output: Resource) => string | undefined): Iterable<Problem> {
  const writes = drivenControls(config).flatMap(({ name }) => distinctWrites(config, name));
  const firstByFile = new Map<string, Write & { output: Resource }>();
  for (const alike of groupBy(writes, targetOf).values()) {
    const first = alike[0]!;
    const owners = outputsOf(config, first.value.resource).flatMap((output) => {
      const file = fileOf(output);
      if (file === undefined) return [];
      const key = `${first.prefix} ${file}`;
      const owner = firstByFile.get(key) ?? { ...first, output };
      firstByFile.set(key, owner);
      return takesMostCooling(output) && takesMostCooling(owner.output) ? [] : [owner];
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
  const writes = values.flatMap((value) => partsSetBy(value.text).map((prefix) => ({ control, value, prefix })));
  return firstOfEach(writes, targetOf);
}
