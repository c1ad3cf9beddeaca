import { intervalOf, isDerived, isHalt, writtenResources } from '../../config/resources.js';
import type { Config, Governor, Watcher } from '../../config/types.js';
import { PER_DEGREE } from '../../config/units.js';
import { groupBy } from '../../base/group-by.js';
import { drivenControls, isHalting } from '../analysis/controls.js';
import { demandsOf, hasStrayNumber } from '../analysis/demands.js';
import { describeSeconds } from '../analysis/durations.js';
import { lagOf } from '../analysis/lag.js';
import { driveBehind, isProcessor, mayBeDisk } from '../analysis/parts.js';
import { describeReading, isTemperature, sameScaleAs, unitOf } from '../analysis/scale.js';
import { turnsOf } from '../analysis/sweep.js';
import type { Problem, Rule } from '../rule.js';
import { shareReached } from '../sweep/overshoot.js';
import { heatSweepsOf } from '../sweep/questions.js';
import { controlsNamedBy, followersBySensor, sourceOf } from '../sweep/subjects.js';

const MINUTE = 60;
/** In seconds: the longest that cooling may trail each part's temperature. A disk may be left to sleep for hours. */
const LONGEST_LAG = { processor: 1.5 * MINUTE, flash: 5 * MINUTE, disk: 360 * MINUTE, other: 15 * MINUTE };
/** In seconds: for a processor. An average starts to rise at once, but a sensor that is not looked at does not. */
const LONGEST_BLINDNESS = 45;
/** In seconds: for a halt's delay, and for the grace of a sensor that is read often. */
const LONGEST_WAIT = 5 * MINUTE;
const READS_IN_A_GRACE = 3;
/** In °C: the most that a sensor may hide. */
const WIDEST_SLACK = 10;
/** So far over its target and for so long, a governor has to be using this share of its levels. */
const TRIAL = { degrees: 10, seconds: 5 * MINUTE, enough: 0.25 };

export const slowCooling: Rule = {
  code: 'slow-cooling',
  severity: 'warning',
  summary: 'Cooling or a halt comes many minutes after the heat.',
  *check(config) {
    const watchers = [...new Set([...followersBySensor(config).values()].flat())];
    for (const [sensor, alike] of groupBy(watchers, (watcher) => sourceOf(config, watcher.sensor))) {
      if (!isTemperature(config, sensor)) continue;
      yield* laggards(config, sensor, alike);
      for (const watcher of alike) yield* [...longGrace(config, watcher), ...wideSlack(config, watcher)];
    }
    for (const watcher of new Set(heatSweepsOf(config).sweeps.flatMap((sweep) => sweep.watchers))) {
      if ('target' in watcher) yield* feebleGains(config, watcher);
    }
    yield* longDelays(config);
  },
};

function longestLagOf(config: Config, sensor: string): number {
  if (isProcessor(config, sensor)) return LONGEST_LAG.processor;
  if (mayBeDisk(config, sensor)) return LONGEST_LAG.disk;
  return driveBehind(config, sensor) ? LONGEST_LAG.flash : LONGEST_LAG.other;
}

/** Cooling that comes only together with a halt does not count. */
function controlsRaisedBy(config: Config, watcher: Watcher): string[] {
  if (watcher.type !== 'thresholds') return controlsNamedBy(watcher);
  return watcher.thresholds.flatMap(({ votes }) => {
    const halting = votes.filter(({ control, level }) => isHalting(config, control, level));
    return (halting.length > 0 ? halting : votes.filter(({ level }) => level > 0)).map(({ control }) => control);
  });
}

/** A slow voter does no harm beside a quick one for the same control. */
function* laggards(config: Config, sensor: string, watchers: Watcher[]): Iterable<Problem> {
  const isSlow = (watcher: Watcher) => {
    const { seconds, blind } = lagOf(config, watcher);
    if (blind > LONGEST_BLINDNESS && isProcessor(config, sensor)) return true;
    return seconds > LONGEST_LAG.processor && seconds > longestLagOf(config, sensor);
  };
  const slow = new Set(watchers.filter(isSlow));
  if (slow.size === 0) return;
  const served = new Set(
    watchers.filter((watcher) => !slow.has(watcher)).flatMap((watcher) => controlsRaisedBy(config, watcher)),
  );
  for (const watcher of slow) {
    const control = controlsRaisedBy(config, watcher).find((name) => !served.has(name));
    if (control === undefined) continue;
    const { seconds, worst } = lagOf(config, watcher);
    const first = demandsOf(config, watcher, control)[0];
    const rise = first ? `rises to ${describeReading(config, watcher.sensor, first.value)}` : 'rises';
    yield {
      at: worst.element,
      message: `When "${sensor}" ${rise}, "${control}" follows some ${describeSeconds(seconds)} later. It can overheat in far less.`,
      hint: `Shorten this ${worst.what}, and check its unit.`,
      mistake: sensor,
    };
  }
}

function* longGrace(config: Config, { element, sensor, grace, onLoss }: Watcher): Iterable<Problem> {
  if (onLoss !== 'protect' || grace <= LONGEST_WAIT) return;
  if (grace <= Math.max(longestLagOf(config, sensor), READS_IN_A_GRACE * intervalOf(config, sensor))) return;
  yield {
    at: element,
    message: `If "${sensor}" fails while it is cool, the cooling stays that low for ${describeSeconds(grace)}, however hot it gets.`,
    hint: 'Shorten the grace, and check its unit.',
  };
}

function* wideSlack(config: Config, watcher: Watcher): Iterable<Problem> {
  const { sensor } = watcher;
  for (const resource of sameScaleAs(config, sensor).filter(isDerived)) {
    const slack = resource.kind.slack?.(resource.settings) ?? 0;
    const unit = slack > WIDEST_SLACK ? unitOf(config, sensor) : undefined;
    const first = unit && demandsOf(config, watcher)[0];
    if (!unit || !first || slack <= WIDEST_SLACK * PER_DEGREE[unit]) continue;
    yield {
      at: resource.element,
      message: `"${resource.name}" hides a rise of up to ${describeReading(config, sensor, slack)}, so cooling that is due at ${first.value} may not start until ${describeReading(config, sensor, first.value + slack)}.`,
      hint: "Give it a size of a degree or two, in the sensor's own unit.",
      mistake: resource.name,
    };
  }
}

function* feebleGains(config: Config, governor: Governor & { target: number }): Iterable<Problem> {
  const { element, sensor, target } = governor;
  const unit = unitOf(config, sensor);
  const gains =
    governor.type === 'pid' ? [governor.kp, governor.ki] : 'kPo' in governor ? [governor.kPo, governor.kI] : [];
  // Default gains need no trial, and a pid without any is an idle actor.
  const isIdle = governor.type === 'pid' && gains.every((gain) => gain === 0);
  if (!unit || isIdle || gains.every((gain) => gain === undefined) || hasStrayNumber(config, governor)) return;
  const reading = target + TRIAL.degrees * PER_DEGREE[unit];
  const share = shareReached(config, governor, { ...TRIAL, reading });
  if (share === undefined || share >= TRIAL.enough) return;
  yield {
    at: element,
    message: `After ${describeSeconds(TRIAL.seconds)} with "${sensor}" at ${describeReading(config, sensor, reading)}, ${TRIAL.degrees} °C over its target, this governor uses ${Math.round(100 * share)}% of its levels. Its gains are too low to hold the target.`,
    hint: `Leave the gains out, or let "thermanager tune" find them. Their scale is the same whatever the sensor's unit.`,
  };
}

function* longDelays(config: Config): Iterable<Problem> {
  const late = config.resources.filter(isHalt).filter(({ delay }) => delay > LONGEST_WAIT);
  if (late.length === 0) return;
  const written = new Set(writtenResources(config, drivenControls(config)));
  const turns = groupBy(turnsOf(config), ({ haltDelay }) => haltDelay);
  for (const { element, delay } of late.filter((halt) => written.has(halt))) {
    const turn = turns.get(delay)?.[0];
    if (!turn) continue;
    yield {
      at: element,
      message: `Once "${turn.sensor}" reaches ${describeReading(config, turn.sensor, turn.reading)}, the machine runs on for ${describeSeconds(delay)} before it powers off.`,
      hint: 'The delay is in seconds, and a few of them are enough to rule out a glitch.',
    };
  }
}
