import type { Config, Declared, Watcher } from '../../config/types.js';
import { governableLevels } from '../analysis/controls.js';
import { coolersOf, describeSetting, speedAt } from '../analysis/coolers.js';
import { demandsOf, hasStrayNumber } from '../analysis/demands.js';
import { isProcessor } from '../analysis/parts.js';
import type { Problem, Rule } from '../rule.js';
import { describeSwept, heatSweepsOf, LANDMARKS, stretchAt, voterBehind } from '../sweep/questions.js';

/** Of a fan's full speed. */
const NEARLY_FULL = 0.9;

export const fullWhenCool: Rule = {
  code: 'full-when-cool',
  severity: 'warning',
  summary: 'A control is at its highest level in a cool room.',
  *check(config) {
    if (heatSweepsOf(config).sweeps.length > 0) yield* fastAtEveryLevel(config);
    for (const sweep of heatSweepsOf(config).sweeps) {
      const { sensor, rising, perDegree } = sweep;
      const idle = (isProcessor(config, sensor) ? LANDMARKS.warm : LANDMARKS.idle) * perDegree;
      for (const [control, level] of stretchAt(rising, idle)?.levels ?? []) {
        if (level === 0 || level !== governableLevels(config, control).at(-1)?.level) continue;
        // One that lets go as it gets warmer is a protection against cold.
        if (rising.some(({ lowest, levels, halt }) => lowest > idle && !halt && levels.get(control)! < level)) continue;
        const voter = voterBehind(config, sweep, { control, level }, [idle]);
        if (!voter || hasStrayNumber(config, voter)) continue;
        const cause = causeIn(config, voter, control, idle);
        if (!cause) continue;
        yield {
          at: cause.element,
          message: `"${control}" is already at its highest level, ${level}, when "${sensor}" reads ${describeSwept(config, sweep, idle)}, as it does at rest in a cool room. So it never eases off.`,
          hint: 'Check the temperature and the level here. Level 0 is the one that cools least.',
          mistake: `${voter.element.start}`,
        };
      }
    }
  },
};

/** One speed throughout is left to `weak-cooling`. A pump is meant to run fast. */
function* fastAtEveryLevel(config: Config): Iterable<Problem> {
  for (const { output, settings } of coolersOf(config)) {
    const { element, control, text } = settings[0]!;
    if (!settings.every((each) => (speedAt(output, each.text) ?? 0) >= NEARLY_FULL)) continue;
    if (text === settings.at(-1)!.text || !settings.some(({ level }) => level === 0)) continue;
    if (/pump/i.test(`${output.name} ${control}`)) continue;
    yield {
      at: element,
      message: `No level runs "${output.name}" slower than ${describeSetting(output, text)}, so it is near full speed even at ${LANDMARKS.idle} °C, in a cool room.`,
      hint: 'Give level 0 the lowest duty at which the fan turns reliably.',
      mistake: `${control} levels`,
    };
  }
}

/** Nothing for a level that is meant to be fixed: one that a `when` picks, or the only one that a voter ever asks for. */
function causeIn(config: Config, voter: Watcher, control: string, idle: number): Declared | undefined {
  const demands = demandsOf(config, voter, control);
  const reached = demands.findLast(({ value }) => value <= idle);
  if (voter.type === 'curve' && voter.when && new Set(voter.points.map(({ level }) => level)).size === 1)
    return undefined;
  // Stairs start from their top step, and stay on one whose clear is too low.
  if (voter.type === 'stairs') return voter.steps.findLast(({ clear = Infinity }) => clear <= idle) ?? reached ?? voter;
  if (voter.type !== 'thresholds') return reached ?? voter;
  if (reached && reached.value > 0) return reached;
  const isFixed = voter.when !== undefined || voter.thresholds.length === 1;
  return isFixed ? undefined : (reached ?? voter.thresholds.find(({ isDefault }) => isDefault));
}
