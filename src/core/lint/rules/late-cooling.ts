import { watchersOf } from '../../config/resources.js';
import type { Config, Watcher } from '../../config/types.js';
import { fanControls } from '../analysis/coolers.js';
import { demandsOf, hasStrayNumber } from '../analysis/demands.js';
import { driveBehind, isProcessor } from '../analysis/parts.js';
import { celsius, describeReading, unitOf } from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';
import {
  describeSwept,
  haltReadingOf,
  type HeatSweep,
  heatSweepsOf,
  LANDMARKS,
  needsSweep,
  votersFor,
} from '../sweep/questions.js';

/** In °C. Most are rated for less, or slow themselves down to stay under this. */
const TOO_HOT = { 'flash drive': 80, disk: 70, processor: 110 };

export const lateCooling: Rule = {
  code: 'late-cooling',
  severity: 'warning',
  summary: 'Cooling starts only just before the halt, or at a temperature that its sensor should never have.',
  *check(config) {
    for (const sweep of heatSweepsOf(config).sweeps) yield* justBeforeHalt(config, sweep);
    for (const watcher of watchersOf(config)) yield* beyondPart(config, watcher);
  },
};

function* justBeforeHalt(config: Config, sweep: HeatSweep): Iterable<Problem> {
  const { sensor, rising, perDegree } = sweep;
  const halt = haltReadingOf(sweep);
  if (halt === undefined) return;
  const lastChance = halt - LANDMARKS.lastChance * perDegree;
  const early = rising.filter(({ lowest }) => lowest <= lastChance);
  for (const [control, resting] of rising[0]!.levels) {
    if (early.some(({ levels }) => levels.get(control)! > resting)) continue;
    const demands = votersFor(sweep, control).flatMap((voter) =>
      demandsOf(config, voter, control).map((demand) => ({ ...demand, voter })),
    );
    const first = demands.sort((a, b) => a.value - b.value)[0];
    if (!first || first.value <= lastChance || first.value > halt) continue;
    // A threshold may hold a last resort, such as a warning. A target at the halt has a rule of its own.
    if (first.voter.type === 'thresholds' ? !fanControls(config).has(control) : first.value === halt) continue;
    yield {
      at: first.element,
      message: `"${control}" starts to cool only when "${sensor}" reaches ${describeSwept(config, sweep, first.value)}, and the machine powers off at ${describeSwept(config, sweep, halt)}. That leaves it no time to work.`,
      hint: 'Start at least 10 °C below the halt.',
      mistake: `${first.element.start}`,
    };
  }
}

function* beyondPart(config: Config, watcher: Watcher): Iterable<Problem> {
  const { sensor, element } = watcher;
  // Phones do keep their hardest throttles for such temperatures.
  if (!needsSweep(config, watcher) && !driveBehind(config, sensor)) return;
  const part = driveBehind(config, sensor) ?? (isProcessor(config, sensor) ? 'processor' : undefined);
  const unit = part && unitOf(config, sensor);
  if (!part || !unit || hasStrayNumber(config, watcher)) return;
  const start = startOf(config, watcher);
  if (start === undefined || celsius(start, unit) < TOO_HOT[part]) return;
  yield {
    at: element,
    message: `This starts to cool only when "${sensor}" reaches ${describeReading(config, sensor, start)}. That is a ${part}, which is past its limit by then, so it hardly ever acts.`,
    hint: `Check that "${sensor}" is the sensor that you meant. If it is, start some 20 °C lower.`,
  };
}

/** A curve leaves level 0 at the point before the first that is raised. */
function startOf(config: Config, watcher: Watcher): number | undefined {
  const first = demandsOf(config, watcher)[0]?.value;
  if (first === undefined || watcher.type !== 'curve') return first;
  const before = watcher.points.map(({ at }) => at).filter((at) => at < first);
  return before.sort((a, b) => a - b).at(-1) ?? first;
}
