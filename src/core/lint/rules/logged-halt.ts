import type { Config, Resource } from '../../config/types.js';
import { levelsOf } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { describeReading } from '../analysis/scale.js';
import { turnsOf } from '../analysis/sweep.js';
import type { Rule } from '../rule.js';

const POWER_OFF =
  /^((system|thermal|emergency|critical|force|do)[-_ ]?)?(shut[-_ ]?(down|off)|power[-_ ]?(off|down)|halt)$/i;

export const loggedHalt: Rule = {
  code: 'logged-halt',
  severity: 'warning',
  summary: 'A resource that is plainly meant to power off only writes to the log.',
  *check(config) {
    const suspects = new Set([...config.resourceByName.values()].filter(posesAsHalt));
    if (suspects.size === 0) return;
    for (const { sensor, reading, rising, to, haltDelay } of turnsOf(config)) {
      // Beside a real halt, it is the note that says why.
      if (!rising || !to || to.isDefault || haltDelay !== undefined) continue;
      for (const output of to.votes.flatMap(({ control, level }) => writtenAt(config, control, level))) {
        if (!suspects.delete(output)) continue;
        yield {
          at: output.element,
          message: `"${output.name}" looks meant to power off, but the type ${output.type} only logs. When "${sensor}" reaches ${describeReading(config, sensor, reading)}, the machine runs on, however hot it gets.`,
          hint: 'Give it type="halt". If it is meant only to log, give it another name and no delay.',
        };
      }
    }
  },
};

function posesAsHalt(resource: Resource): boolean {
  const onlyLogs = resource.role === 'action' && !resource.kind.command;
  return onlyLogs && ('delay' in resource.element.attributes || POWER_OFF.test(resource.name));
}

function writtenAt(config: Config, control: string, level: number): Resource[] {
  const values = level > 0 ? levelsOf(config, control).get(level)?.values : undefined;
  return values?.flatMap(({ resource }) => outputsOf(config, resource)) ?? [];
}
