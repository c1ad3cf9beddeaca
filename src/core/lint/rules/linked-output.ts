import { outputsOf } from '../analysis/graph.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';
import { clashes, sharedOutput } from './shared-output.js';

export const linkedOutput: Rule<Survey> = {
  code: 'linked-output',
  severity: 'warning',
  summary: 'Two controls write what is one output on this machine.',
  *check(config, { probes }) {
    const written = probes.filter(({ use }) => use === 'write');
    const realPaths = new Map(written.map(({ resource, file }) => [resource.name, file?.realPath]));
    const filesOf = (name: string) => outputsOf(config, name).flatMap((output) => realPaths.get(output.name) ?? []);
    const reported = new Set([...sharedOutput.check(config)].map(({ at }) => at));
    yield* [...clashes(config, filesOf)].filter(({ at }) => !reported.has(at));
  },
};
