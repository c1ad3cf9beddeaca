import { isWritable } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { outputsOf } from '../analysis/graph.js';
import { perConfig } from '../analysis/memo.js';
import { quoted, resourceSuggester } from '../analysis/names.js';
import { type Reference, referencesOf, unusedResources } from '../analysis/references.js';
import type { Rule } from '../rule.js';

export const unknownResource: Rule = {
  code: 'unknown-resource',
  severity: 'error',
  summary: 'A value, a member, an alias, a load, a when or a stalled sensor names a resource that does not exist.',
  *check(config) {
    for (const reference of referencesOf(config)) {
      const { name, element, role } = reference;
      if (role === 'sensor' || config.resourceByName.has(name)) continue;
      yield {
        at: element,
        message: `There is no resource "${name}", so ${consequence(reference)}.`,
        hint: hintFor(config, reference),
        mistake: name,
      };
    }
  },
};

function consequence(reference: Reference): string {
  if (reference.role === 'load') return 'this actor always counts as fully loaded';
  if (reference.role === 'fan') return 'this sensor always reads 0';
  if (reference.role === 'when') return 'this is never switched off';
  if (reference.role !== 'member') return 'this value is never written';
  const { kind, name } = reference.owner;
  return kind.isGroup ? `the ${kind.type} "${name}" goes without it` : `"${name}" stands for nothing`;
}

function hintFor(config: Config, { name, role }: Reference): string {
  const suggestion = resourceSuggester(config)(name);
  const spare = role === 'value' && suggestion === '' ? spareOutputs(config) : '';
  return `${suggestion}Declare it in <resources>, or correct the name.${spare}`;
}

/** A name that is nothing like any other is often what an output was called before it was renamed. */
const spareOutputs = perConfig((config) => {
  const spare = unusedResources(config).filter((each) => isWritable(each) && outputsOf(config, each.name).length > 0);
  return spare.length === 0 ? '' : ` Nothing writes to ${quoted(spare.map(({ name }) => name))}.`;
});
