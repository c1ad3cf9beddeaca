import { tidy } from './observer.js';

export interface SpellSummary {
  count: number;
  /** When the first began, and how long they lasted altogether. */
  firstAt: number;
  seconds: number;
}

/** Counts, for each resource, the stretches of time that it spends in some state. */
export class Spells {
  private readonly byName = new Map<string, SpellSummary & { since: number | undefined }>();

  note(t: number, name: string, isInState: boolean): void {
    if (isInState && !this.byName.has(name))
      this.byName.set(name, { count: 0, firstAt: t, seconds: 0, since: undefined });
    const spells = this.byName.get(name);
    if (!spells || isInState === (spells.since !== undefined)) return;
    if (isInState) spells.count++;
    else spells.seconds += t - spells.since!;
    spells.since = isInState ? t : undefined;
  }

  /** Nothing if no resource was ever in that state. */
  finish(end: number): Record<string, SpellSummary> | undefined {
    if (this.byName.size === 0) return undefined;
    for (const name of this.byName.keys()) this.note(end, name, false);
    return Object.fromEntries(
      [...this.byName].map(([name, { count, firstAt, seconds }]) => [
        name,
        { count, firstAt: tidy(firstAt), seconds: tidy(seconds) },
      ]),
    );
  }
}
