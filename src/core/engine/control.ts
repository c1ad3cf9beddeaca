import type { Control } from '../config/types.js';
import { groupBy } from '../base/group-by.js';
import { type Ballot, NO_VOTE } from './ballot.js';
import { Descent } from './descent.js';
import type { Cause, EngineEvent } from './events.js';
import type { Halt } from './halt.js';
import type { Sink, SinkGraph } from './sinks.js';

export interface Level {
  level: number;
  /** In mW, where the config states it. */
  power: number | undefined;
  writes: { sink: Sink; value: string }[];
  halts: Halt[];
}

/** Settles the votes for one control. It is the only source of writes. */
export class ControlState {
  readonly name: string;
  /** `null` until the first vote. */
  level: number | null = null;
  /** The highest vote. With `hold` or `fall`, the level may still be above it. */
  demand: number | null = null;
  /** The levels that it defines, lowest first. */
  readonly levels: Level[];
  /** Each voter that names this control, and where in its votes. */
  readonly ballots: Ballot[] = [];
  /** A vote for it changed during this step. */
  unsettled = false;
  private readonly byNumber = new Map<number, Level>();
  /** The level whose halts it asks for. */
  private confirmed: Level | undefined;
  private readonly descent: Descent | undefined;
  private mustRewrite = false;
  private changedAt = -Infinity;
  /** What it was called before a reload. */
  formerName: string | undefined;
  private renumbered = new Map<number, number>();

  constructor(
    readonly control: Control,
    sinks: SinkGraph,
  ) {
    this.name = control.name;
    for (const { level, power, values } of control.mitigations) {
      const entry = this.byNumber.get(level) ?? { level, power, writes: [], halts: [] };
      this.byNumber.set(level, entry);
      for (const { resource, text } of values) {
        const sink = sinks.add(resource);
        if (!sink) continue;
        entry.writes.push({ sink, value: text });
        entry.halts.push(...sink.halts);
      }
    }
    this.levels = [...this.byNumber.values()].sort((a, b) => a.level - b.level);
    const { hold = 0, fall = 0 } = control;
    if (hold > 0 || fall > 0) {
      const numbers = [...new Set([0, ...this.byNumber.keys()])].sort((a, b) => a - b);
      this.descent = new Descent(
        numbers.filter((level) => !this.halts(level)),
        hold,
        fall,
      );
    }
  }

  /** Whether it has a `hold` or a `fall`. */
  get fallsSlowly(): boolean {
    return this.descent !== undefined;
  }

  /** When its level next falls though no vote changes, or Infinity. */
  get deadline(): number {
    return this.descent?.deadline ?? Infinity;
  }

  /** A vote for a level that is not defined counts as 0. */
  effectiveLevel(level: number): number {
    return this.byNumber.has(level) ? level : 0;
  }

  halts(level: number): boolean {
    return (this.byNumber.get(level)?.halts.length ?? 0) > 0;
  }

  /** When its level last changed, counting a change that the votes call for at `t`. */
  lastChange(t: number): number {
    return this.levelDue(t) === this.level ? this.changedAt : t;
  }

  private votedLevel(): number | null {
    let highest = NO_VOTE;
    for (const { voter, slot } of this.ballots) highest = Math.max(highest, voter.votes[slot]!);
    if (highest !== NO_VOTE) return highest;
    return this.demand === null ? null : 0;
  }

  /** The level that the votes call for at `t`, once `hold` and `fall` have had their say. */
  private levelDue(t: number): number | null {
    const vote = this.votedLevel();
    if (vote === null || !this.descent) return vote;
    return this.descent.follow(t, vote, vote === this.demand ? undefined : this.causeOf(this.demand, vote));
  }

  settle(t: number, events: EngineEvent[]): void {
    this.unsettled = false;
    const from = this.level;
    const to = this.levelDue(t);
    this.demand = this.votedLevel();
    if (to !== null) this.askForHalts();
    if (to === null || (to === from && !this.mustRewrite)) return;
    if (to !== from) this.changedAt = t;
    this.level = to;
    this.mustRewrite = false;
    if (to !== from) {
      const cause = this.descent?.cause ?? this.causeOf(from, to);
      events.push({ t, event: 'level', control: this.name, from, to, cause });
    }

    for (const { sink, value } of this.byNumber.get(to)?.writes ?? []) sink.write(t, value, events);
  }

  /** A lost sensor neither halts the machine, nor keeps a sensor that works from halting it. */
  private askForHalts(): void {
    let highest = NO_VOTE;
    for (const { voter, slot } of this.ballots) highest = Math.max(highest, voter.confirmedVotes[slot]!);
    const nobodyVotes = this.ballots.every(({ voter, slot }) => voter.votes[slot] === NO_VOTE);
    for (const halt of this.confirmed?.halts ?? []) halt.requests--;
    this.confirmed = this.byNumber.get(nobodyVotes ? 0 : highest);
    for (const halt of this.confirmed?.halts ?? []) halt.requests++;
  }

  /** On the way up, the voter that asks for the new level; on the way down, the one that let go of the old. */
  private causeOf(from: number | null, to: number): Cause | undefined {
    const released =
      from !== null && to < from ? this.ballots.find(({ voter, slot }) => voter.formerVotes[slot] === from) : undefined;
    return (released ?? this.ballots.find(({ voter, slot }) => voter.votes[slot] === to))?.voter.cause();
  }

  /** After a sleep or a crash, nobody knows how long a lower vote has stood, so `hold` starts again from `level`. */
  holdAfresh(level: number | null): void {
    if (!this.descent || level === null || this.ballots.length === 0) return;
    this.descent.startFrom(level);
    this.demand = level;
    this.unsettled = true;
  }

  /** The level that stands for one from before a reload. */
  levelLike(former: number): number {
    return this.renumbered.get(former) ?? former;
  }

  /** Keeps the level of the control that this one replaces. The level's values may differ, so it writes them. */
  adopt(previous: ControlState): void {
    this.formerName = previous.name;
    this.renumbered = matchLevels(previous.levels, this.levels);
    this.level = previous.level;
    this.changedAt = previous.changedAt;
    if (previous.level !== null && !previous.halts(previous.level)) this.holdAfresh(this.levelLike(previous.level));
    this.demand = previous.demand;
    if (previous.descent) this.descent?.keepClocks(previous.descent, (former) => this.levelLike(former));
    this.mustRewrite = this.unsettled = true;
  }
}

/** Each old level goes to the one in its place. Where their number has changed: to one that writes the same, or as far up. */
function matchLevels(former: Level[], levels: Level[]): Map<number, number> {
  const valuesOf = ({ writes }: Level) => JSON.stringify(writes.map(({ value }) => value));
  const matches = new Map<number, number>();
  for (const halting of [false, true]) {
    const ofThisSort = (all: Level[]) => all.filter(({ level, halts }) => level > 0 && halts.length > 0 === halting);
    const [before, after] = [ofThisSort(former), ofThisSort(levels)];
    const byValues = groupBy(before.length === after.length ? [] : after, valuesOf);
    before.forEach((old, rank) => {
      const alike = byValues.get(valuesOf(old)) ?? [];
      const asFarUp = after[Math.ceil(((rank + 1) * after.length) / before.length) - 1];
      const match = alike.find(({ level }) => level === old.level) ?? alike[0] ?? asFarUp;
      if (match) matches.set(old.level, match.level);
    });
  }
  return matches;
}
