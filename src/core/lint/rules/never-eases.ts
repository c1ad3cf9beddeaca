import type { Config, Declared, Watcher } from '../../config/types.js';
import { bandsOf } from '../analysis/bands.js';
import { drivenControls, governableLevels } from '../analysis/controls.js';
import { hasStrayNumber } from '../analysis/demands.js';
import { describeSeconds } from '../analysis/durations.js';
import { perConfig } from '../analysis/memo.js';
import { COLDEST_USUAL, HOTTEST_PLAUSIBLE } from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';
import { describeSwept, type HeatSweep, heatSweepsOf, LANDMARKS, stretchAt, voterBehind } from '../sweep/questions.js';

/** In seconds. */
const LONGEST_DESCENT = 15 * 60;

const bands = perConfig(bandsOf);

export const neverEases: Rule = {
  code: 'never-eases',
  severity: 'warning',
  summary: 'Cooling stays on after the machine has cooled down.',
  *check(config) {
    for (const sweep of heatSweepsOf(config).sweeps) yield* stuckControls(config, sweep);
    yield* slowDescents(config);
  },
};

function* stuckControls(config: Config, sweep: HeatSweep): Iterable<Problem> {
  const { rising, falling, perDegree, sensor } = sweep;
  const room = LANDMARKS.room * perDegree;
  const onTheWayUp = [stretchAt(rising, room), stretchAt(rising, LANDMARKS.warm * perDegree)];
  for (const [control, level] of stretchAt(falling, room)?.levels ?? []) {
    if (onTheWayUp.some((stretch) => !stretch || level <= (stretch.levels.get(control) ?? 0))) continue;
    const reached = rising.find(({ levels, lowest }) => lowest > room && levels.get(control)! >= level);
    const hottest = Math.min(falling[0]!.highest, HOTTEST_PLAUSIBLE * perDegree);
    const voter = voterBehind(config, sweep, { control, level }, [room, hottest, room]);
    if (!reached || !voter || hasStrayNumber(config, voter)) continue;
    const cause = causeIn(config, voter, room, perDegree);
    if (!cause) continue;
    yield {
      at: cause.element,
      message: `"${control}" has risen to level ${level} by the time "${sensor}" reaches ${describeSwept(config, sweep, reached.lowest)}. After a hot spell it is still there at ${describeSwept(config, sweep, room)}, which is as cool as a running machine gets.`,
      hint: cause.hint,
      mistake: `${voter.element.start}`,
    };
  }
}

/** Nothing for a threshold that `never-resets` reports. */
function causeIn(
  config: Config,
  voter: Watcher,
  room: number,
  perDegree: number,
): (Declared & { hint: string }) | undefined {
  const { element, type } = voter;
  if (type === 'curve') return { element, hint: "Give it a hysteresis of a few degrees, in the sensor's own unit." };
  if (type === 'power-allocator') return { element, hint: 'Give it a switch-on some 10 °C below its target.' };
  const band = bands(config).findLast(
    ({ watcher, trigger, clear = -Infinity }) => watcher === voter && trigger > room && clear <= room,
  );
  if (type === 'thresholds' && !((band?.clear ?? -Infinity) >= COLDEST_USUAL * perDegree)) return undefined;
  return {
    element: band?.element ?? element,
    hint: 'Put the clear a few degrees below the trigger, in the same unit.',
  };
}

function* slowDescents(config: Config): Iterable<Problem> {
  for (const { element, name, hold = 0, fall = 0 } of drivenControls(config)) {
    if (hold + fall === 0) continue;
    const raised = governableLevels(config, name).filter(({ level }) => level > 0);
    const seconds = hold + fall * (raised.length - 1);
    if (raised.length === 0 || seconds <= LONGEST_DESCENT) continue;
    yield {
      at: element,
      message: `After the machine has cooled, "${name}" takes ${describeSeconds(seconds)} to come down from level ${raised.at(-1)!.level}. One warm moment in that time puts it back.`,
      hint: 'Check the units of hold and fall, and that fall is the time for each level.',
    };
  }
}
