/** Time under the limit undoes this many times as much time over it, so that to hover at the limit adds up to nothing. */
const RECOVERY = 2;

/** Forces cooling on a reading that stays over the limit. It goes by the clock alone, and by nothing that was learnt. */
export class Backstop {
  private secondsOver = 0;
  private lastReadAt = NaN;
  isOver = false;

  /** It begins to force levels after `firstSeconds` over the limit, and forces the last after `lastSeconds`. */
  constructor(
    private readonly firstSeconds: number,
    private readonly lastSeconds: number,
  ) {}

  copy(other: Backstop): void {
    this.secondsOver = other.secondsOver;
    this.lastReadAt = other.lastReadAt;
    this.isOver = other.isOver;
  }

  /** A gap between two readings counts as the first of them was, whether a loss, a sleep or a reload made it. */
  note(t: number, isOver: boolean): void {
    const seconds = t - this.lastReadAt || 0;
    const change = this.isOver ? (isOver ? seconds : 0) : -RECOVERY * seconds;
    this.secondsOver = Math.min(this.lastSeconds, Math.max(0, this.secondsOver + change));
    this.lastReadAt = t;
    this.isOver = isOver;
  }

  /** The lowest rung that it allows, of a ladder that ends at `last`. */
  leastRung(last: number): number {
    const share = (this.secondsOver - this.firstSeconds) / (this.lastSeconds - this.firstSeconds);
    return Math.ceil(last * Math.max(0, share));
  }
}
