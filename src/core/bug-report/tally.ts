/** What a report masks. Each is shown as its name in square brackets. */
export type MaskKind = 'host' | 'user' | 'id' | 'folder' | 'comment' | 'argument' | 'text';

/** Counts the different things of each kind that were masked. */
export class Tally {
  private readonly seen = new Map<MaskKind, Map<string, number>>();

  /** Returns the number of this one among its kind, from 1. */
  add(kind: MaskKind, text: string): number {
    const numbers = this.seen.get(kind) ?? new Map<string, number>();
    this.seen.set(kind, numbers);
    if (!numbers.has(text)) numbers.set(text, numbers.size + 1);
    return numbers.get(text)!;
  }

  get counts(): Partial<Record<MaskKind, number>> {
    return Object.fromEntries([...this.seen].map(([kind, numbers]) => [kind, numbers.size]));
  }
}
