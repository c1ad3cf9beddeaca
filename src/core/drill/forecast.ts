import { inputsBehind, isDerived, resourcesBehind, watchersOf } from '../config/resources.js';
import type { Config, InputResource, Watcher } from '../config/types.js';
import type { LiveStatus } from '../daemon/live-status.js';
import { NO_VOTE } from '../engine/ballot.js';
import { Engine } from '../engine/engine.js';
import type { RememberedVoter } from '../engine/memory.js';
import type { Policy } from '../engine/policy.js';
import { around, type Span, spanOf, UNKNOWN, widened } from './spans.js';
import type { Surroundings } from './surroundings.js';
import type { DrilledZone } from './zones.js';

/** In °C: how far from its input an average counts as having arrived. */
const AVERAGE_MARGIN = 1;
/** In °C: how far the daemon's reading of another sensor may be from ours. */
const NOISE_MARGIN = 1;
/** In seconds: longer than any governor's period. */
const A_LONG_TIME = 1e6;

/** Where the zone is, and where it has been. */
export interface Situation {
  now: Span;
  /** All that it has reported during the walk. */
  soFar: Span;
  /** A higher reading that the daemon is known to have come down from, with no look at the real one in between. */
  cameFrom?: number;
  isRising: boolean;
}

/** The vote of a governor with a memory depends on its past and on timing, and not only on the reading. */
export function isPredictable({ type }: Watcher): boolean {
  return ['thresholds', 'curve', 'stairs', 'bang-bang', 'fair-share'].includes(type);
}

/** In seconds: how long the averages behind a sensor take to follow. */
export function settlingTimeOf(config: Config, sensor: string): number {
  return resourcesBehind(config, sensor)
    .filter(isDerived)
    .reduce((sum, { kind, settings }) => sum + (kind.settlingTime?.(settings) ?? 0), 0);
}

/** The range in which a sensor comes to rest while the zone stays within `span`. */
export function restingSpan(
  config: Config,
  sensor: string,
  zone: DrilledZone,
  span: Span,
  otherSpan: (input: InputResource) => Span,
): Span {
  const own = widened(span, settlingTimeOf(config, sensor) > 0 ? AVERAGE_MARGIN * zone.perDegree : 0);
  return spanOf(config, sensor, (input) => (zone.isShownBy(input) ? own : otherSpan(input))) ?? UNKNOWN;
}

/** Whether a voter's `when` holds, or nothing if that cannot be told. */
export function whenHolds(
  config: Config,
  { when }: Watcher,
  zone: DrilledZone,
  span: Span,
  others: Surroundings,
): boolean | undefined {
  if (!when) return true;
  const { low, high } = restingSpan(config, when.resource, zone, span, (input) => others.spanOf(input, 0));
  if (when.is < low || when.is > high) return false;
  return low === high || undefined;
}

/**
 * Says what each control's votes should come to. The engine gives a range for each vote that the zone decides, which
 * is a single level except inside a band of hysteresis. The daemon's own word counts only within that range, and for
 * the voters that have nothing to do with the zone.
 */
export class Forecast {
  private readonly drilled: Watcher[];

  /** `atStart` tells which thresholds were set before the walk. */
  constructor(
    private readonly config: Config,
    private readonly zone: DrilledZone,
    private readonly others: Surroundings,
    private readonly atStart: LiveStatus,
  ) {
    this.drilled = zone.watchersIn(config);
  }

  /** By control: the highest vote, or `NO_VOTE`. */
  votes(situation: Situation, status: LiveStatus): Map<string, number> {
    const { config, zone, others } = this;
    const highest = new Map([...config.controlByName.keys()].map((name) => [name, NO_VOTE]));
    const [cool, hot] = [new Engine(config), new Engine(config)];
    // Stairs start from what is voted: here from the floor, and in `hot`, where nothing is, from the top.
    for (const control of cool.controls) control.demand = 0;
    cool.voters.forEach(({ watcher, policy }, index) => {
      const holds = this.drilled.includes(watcher)
        ? whenHolds(config, watcher, zone, situation.now, others)
        : undefined;
      if (holds === false) return;
      const ranges = this.drilled.includes(watcher)
        ? this.rangesOf(watcher, policy, hot.voters[index]!.policy, situation)
        : undefined;
      policy.controls.forEach(({ name }, slot) => {
        const said = Math.max(NO_VOTE, ...votesIn(status, watcher, name).map(({ level }) => level));
        const range = holds === undefined && said === NO_VOTE ? undefined : ranges?.[slot];
        const vote = range ? Math.min(range.high, Math.max(range.low, said)) : said;
        highest.set(name, Math.max(highest.get(name)!, vote));
      });
    });
    return highest;
  }

  /** Whether a vote at `reading` depends on having come down from `higher`. */
  dependsOnPast(reading: number, higher: number): boolean {
    const silent = { ...this.atStart, controls: [] };
    const situation = { now: around(reading), soFar: { low: reading, high: higher }, isRising: false };
    const [fresh, falling] = [this.votes(situation, silent), this.votes({ ...situation, cameFrom: higher }, silent)];
    return [...fresh].some(([control, vote]) => falling.get(control) !== vote);
  }

  /** One for each control of the policy. `cool` starts from cold, and `hot` from the hottest that it may have been. */
  private rangesOf(watcher: Watcher, cool: Policy, hot: Policy, situation: Situation): Span[] {
    const { now, soFar, cameFrom, isRising } = situation;
    const present = this.readingOf(watcher.sensor, now);
    if (!isPredictable(watcher)) {
      // All that can be told is that one which acts on its very first reading cannot stay idle.
      const hasLoads = watcher.type !== 'thresholds' && watcher.actors.some(({ load }) => load !== undefined);
      const first = isRising && !hasLoads ? votesAfter(cool, [present.low]) : [];
      return cool.controls.map(({ levels }, slot) => ({
        low: first[slot]! > 0 ? levels.find(({ level }) => level > 0)!.level : NO_VOTE,
        high: Infinity,
      }));
    }
    const before = cameFrom === undefined ? [] : [this.readingOf(watcher.sensor, around(cameFrom)).low];
    const lows = votesAfter(cool, [...before, present.low]);
    hot.resume(this.memoryOf(watcher, hot));
    const highs = votesAfter(hot, [this.readingOf(watcher.sensor, soFar).high, present.high]);
    // Only the highest threshold votes, and it may ask less of a control than one below it does.
    const triggers = watcher.type === 'thresholds' ? watcher.thresholds.map(({ trigger }) => trigger) : [];
    const inDoubt = triggers.filter((each) => each > (cool.activeTrigger ?? -Infinity) && each < hot.activeTrigger!);
    const others = inDoubt.sort((a, b) => a - b).map((trigger) => votesAfter(cool, [trigger]));
    return lows.map((_, slot) => {
      const votes = [lows, highs, ...others].map((each) => each[slot]!);
      return { low: Math.min(...votes), high: Math.max(...votes) };
    });
  }

  private readingOf(sensor: string, span: Span): Span {
    return restingSpan(this.config, sensor, this.zone, span, (input) => this.others.spanOf(input, NOISE_MARGIN));
  }

  private memoryOf(watcher: Watcher, { controls }: Policy): RememberedVoter {
    const votes = controls.flatMap(({ name }) =>
      votesIn(this.atStart, watcher, name).map((vote) => ({ ...vote, control: name })),
    );
    return {
      sensor: watcher.sensor,
      type: watcher.type,
      trigger: Math.max(-Infinity, ...votes.flatMap(({ trigger }) => trigger ?? [])),
      votes: votes.map(({ control, level }) => ({ control, level, byReading: level, isHaltingLevel: false })),
    };
  }
}

/** The inputs that a forecast or a ceiling for this zone needs. */
export function inputsBeside(zone: DrilledZone, config: Config): InputResource[] {
  const names = watchersOf(config)
    .filter(({ sensor }) => inputsBehind(config, sensor).some((input) => zone.mayBeShownBy(input)))
    .flatMap(({ sensor, when }) => (when ? [sensor, when.resource] : sensor));
  return [...new Set(names.flatMap((name) => inputsBehind(config, name)))].filter((input) => !zone.isShownBy(input));
}

function votesIn({ controls }: LiveStatus, { sensor, type }: Watcher, control: string) {
  const votes = controls.find(({ name }) => name === control)?.votes ?? [];
  return votes.filter((vote) => vote.sensor === sensor && vote.type === type);
}

function votesAfter(policy: Policy, readings: number[]): number[] {
  readings.forEach((reading, index) => policy.update(index * A_LONG_TIME, reading, reading));
  return [...policy.votes];
}
