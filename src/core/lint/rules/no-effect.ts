import type { Config, Control } from '../../config/types.js';
import { drivenControls, valuesOf } from '../analysis/controls.js';
import { haltsBehind, outputsOf } from '../analysis/graph.js';
import { quoted } from '../analysis/names.js';
import { elementsBehind } from '../analysis/references.js';
import { describeReading } from '../analysis/scale.js';
import { turnsOf } from '../analysis/sweep.js';
import type { Problem, Rule } from '../rule.js';

export const noEffect: Rule = {
  code: 'no-effect',
  severity: 'warning',
  summary: 'A control reaches no output, or nothing is voted for.',
  followsFrom: ['unknown-resource', 'unknown-type', 'read-only-write', 'cycle', 'schema'],
  *check(config) {
    const demands = firstDemands(config);
    for (const control of drivenControls(config)) {
      const { element, name } = control;
      const targets = targetsOf(control);
      const dead = targets.filter((target) => outputsOf(config, target).length === 0);
      const halting = targets.filter((target) => isOnlyHalts(config, target));
      if (dead.length + halting.length < targets.length || (dead.length === 0 && halting.length > 0)) continue;
      const cause = dead.length === 0 ? 'it has no values' : `its values for ${quoted(dead)} reach no output`;
      yield {
        at: element,
        message: `The control "${name}" has no effect${halting.length > 0 ? ' short of its halt' : ''}: ${cause}. ${demands.get(name) ?? 'It changes level'}, and nothing is throttled.`,
        hint: 'Make each <value> name a declared resource that can be written.',
        causes: [
          ...valuesOf(control).map((value) => value.element),
          ...dead.flatMap((target) => elementsBehind(config, target)),
          ...element.children,
        ],
      };
    }
    yield* withoutVotes(config);
  },
};

function* withoutVotes(config: Config): Iterable<Problem> {
  if (!config.root.children.some(({ name }) => name === 'configuration' || name === 'governor')) {
    yield {
      at: config.root,
      message: 'This config has no effect: it watches no sensor, so nothing is ever cooled.',
      hint: 'Add a <configuration> or a <governor>, and check that this is the right file.',
    };
  }
  for (const { element, sensor, thresholds } of config.configurations) {
    if (thresholds.some(({ element }) => element.children.length > 0)) continue;
    yield {
      at: element,
      message: `This configuration has no effect: it votes for nothing, whatever "${sensor}" reads.`,
      hint: 'Give it thresholds with <mitigation> votes, or remove it.',
    };
  }
}

function targetsOf(control: Control): string[] {
  return [...new Set(valuesOf(control).map(({ resource }) => resource))];
}

function isOnlyHalts(config: Config, name: string): boolean {
  const { length } = haltsBehind(config, name);
  return length > 0 && length === outputsOf(config, name).length;
}

/** For each control, the first reading of a sweep at which it is asked to cool. */
function firstDemands(config: Config): Map<string, string> {
  const demands = new Map<string, string>();
  for (const { sensor, reading, to } of turnsOf(config)) {
    if (!to || to.isDefault) continue;
    for (const { control, level } of to.votes) {
      if (level <= 0 || demands.has(control)) continue;
      demands.set(
        control,
        `When "${sensor}" reaches ${describeReading(config, sensor, reading)} it is voted level ${level}`,
      );
    }
  }
  return demands;
}
