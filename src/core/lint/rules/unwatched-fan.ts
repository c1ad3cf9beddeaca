import { describeCondition } from '../../config/conditions.js';
import { watchersOf } from '../../config/resources.js';
import type { Config, Watcher } from '../../config/types.js';
import { groupBy } from '../../base/group-by.js';
import { coolersOf, describeSetting, speedAt } from '../analysis/coolers.js';
import { faultsOf } from '../analysis/graph.js';
import { listOf } from '../analysis/names.js';
import { isProcessor } from '../analysis/parts.js';
import { isTemperature } from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';
import { controlsNamedBy, sourceOf } from '../sweep/subjects.js';

/** Of a fan's full speed: enough to be left at. */
const FAST = 2 / 3;

export const unwatchedFan: Rule = {
  code: 'unwatched-fan',
  severity: 'warning',
  summary: 'A when or a lost sensor can take away all that drives a fan, which then stays slow.',
  *check(config) {
    const mayLetGo = watchersOf(config).some(({ when, onLoss }) => when ?? onLoss === 'release');
    if (!mayLetGo || faultsOf(config).length > 0) return;
    const byControl = groupBy(
      watchersOf(config)
        .filter(({ sensor }) => isTemperature(config, sensor))
        .flatMap((watcher) => controlsNamedBy(watcher).map((control) => ({ control, watcher }))),
      ({ control }) => control,
    );
    for (const { output, settings, controls } of coolersOf(config)) {
      const resting = settings.filter(({ level }) => level === 0);
      if (resting.length === 0 || !resting.every(({ text }) => (speedAt(output, text) ?? 1) < FAST)) continue;
      const voters = [...controls].flatMap((control) => byControl.get(control) ?? []).map(({ watcher }) => watcher);
      if (voters.length === 0) continue;
      const outcome = `drops to ${describeSetting(output, resting.at(-1)!.text)} and stays there, however hot it gets`;
      const problem = switchedOff(output.name, voters, outcome) ?? released(config, output.name, voters, outcome);
      if (!problem) continue;
      for (const { element } of voters) yield { at: element, ...problem, mistake: [...controls].join() };
    }
  },
};

function switchedOff(fan: string, voters: Watcher[], outcome: string): Omit<Problem, 'at'> | undefined {
  if (!canAllBeOff(voters)) return undefined;
  const conditions = [...new Set(voters.map(({ when }) => describeCondition(when)!))];
  return {
    message: `The fan "${fan}" follows the heat only while ${listOf(conditions)}. When that ends, it ${outcome}.`,
    hint: 'Add a voter without "when", or one for the other value, or write "auto" at level 0.',
  };
}

/** A part that may be absent, such as a disk, needs no air then. */
function released(config: Config, fan: string, voters: Watcher[], outcome: string): Omit<Problem, 'at'> | undefined {
  const source = sourceOf(config, voters[0]!.sensor);
  const allLetGo = voters.every(({ sensor, onLoss }) => onLoss === 'release' && sourceOf(config, sensor) === source);
  if (!allLetGo || !isProcessor(config, source)) return undefined;
  return {
    message: `The fan "${fan}" follows only "${source}". When that fails, the fan ${outcome}.`,
    hint: 'Remove on-loss="release", so that a lost sensor brings full cooling, or write "auto" at level 0.',
  };
}

/** A resource that is compared with two values or more is taken to have no others. */
function canAllBeOff(voters: Watcher[]): boolean {
  if (!voters.every(({ when }) => when)) return false;
  const byResource = groupBy(voters, ({ when }) => when!.resource);
  return [...byResource.values()].every((alike) => new Set(alike.map(({ when }) => when!.is)).size === 1);
}
