import { quantityOf } from '../../config/resources.js';
import type { Resource } from '../../config/types.js';
import { coolingOf } from '../../devices/output-rules.js';
import { type Cooler, coolersOf, describeSetting, speedAt } from '../analysis/coolers.js';
import { outputsOf } from '../analysis/graph.js';
import { plainInteger } from '../analysis/outputs.js';
import type { Problem, Rule } from '../rule.js';
import { driverInConfig, stoppedBy } from './stopping-duty.js';

/** Of a fan's full speed: too little for a machine under load that nobody watches. */
const TOO_SLOW = 0.4;

type Outcome = Omit<Problem, 'at'> | undefined;

export const unsafeExit: Rule = {
  code: 'unsafe-exit',
  severity: 'warning',
  summary: 'An on-exit leaves a fan stopped or slow, or the machine fully throttled.',
  *check(config) {
    const stated = [...config.resourceByName.values()].filter(({ onExit = 'restore' }) => onExit !== 'restore');
    if (stated.length === 0) return;
    const coolers = new Map(coolersOf(config).map((cooler) => [cooler.output, cooler]));
    for (const resource of stated) {
      for (const output of outputsOf(config, resource.name)) {
        const cooler = coolers.get(output);
        // A member's own on-exit comes before its group's.
        if (!cooler || (output !== resource && output.onExit !== undefined)) continue;
        const outcome = resource.onExit === 'keep' ? kept(cooler) : leftAt(cooler, resource.onExit!);
        if (outcome) yield { at: resource.element, ...outcome, mistake: resource.name };
      }
    }
  },
};

function isTooSlow(output: Resource, text: string): boolean {
  if (quantityOf(output)?.name === 'cooling-state') return plainInteger(text) === 0;
  return (speedAt(output, text) ?? 1) < TOO_SLOW;
}

function describeFan(output: Resource, text: string): string {
  return plainInteger(text) === 0 ? 'stopped' : `at ${describeSetting(output, text)}`;
}

function kept({ output, isFan, settings }: Cooler): Outcome {
  const resting = settings.findLast(({ level }) => level === 0);
  if (!isFan || !resting || settings.length === 1 || !isTooSlow(output, resting.text)) return undefined;
  return {
    message: `If the daemon exits while the machine is cool, the fan "${output.name}" stays ${describeFan(output, resting.text)}, however hot it gets afterwards.`,
    hint: 'Remove on-exit, so that the fan is handed back, or give it a speed that is safe under full load.',
  };
}

function leftAt({ output, isFan, settings }: Cooler, text: string): Outcome {
  const [quantity, strongest] = [quantityOf(output), settings.at(-1)!];
  if (!quantity || !(plainInteger(text) >= 0)) return undefined;
  const strength = coolingOf(quantity, text);
  if (isFan) {
    const isReported = stoppedBy(plainInteger(text), output.name, driverInConfig(output)) !== undefined;
    if (isReported || !isTooSlow(output, text) || strength >= strongest.strength) return undefined;
    return {
      message: `When the daemon exits, the fan "${output.name}" is left ${describeFan(output, text)}, however hot it gets afterwards.`,
      hint: 'on-exit is a speed, and no mode or percentage. Remove it, so that the fan is handed back, or give it full speed.',
    };
  }
  if (strength < strongest.strength || strongest.strength === settings[0]!.strength) return undefined;
  return {
    message: `When the daemon exits, "${output.name}" is left at ${text}, which throttles at least as hard as the highest level. It stays so however cool the machine is.`,
    hint: 'Remove on-exit, so that the limit is lifted.',
  };
}
