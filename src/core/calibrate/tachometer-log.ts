import { now } from '../system/time.js';

interface Sample {
  t: number;
  rpm: number;
}

/** The good readings of one tachometer, and when they were taken. */
export class TachometerLog {
  private readonly samples: Sample[] = [];

  constructor(
    readonly channel: string,
    readonly label: string | undefined,
  ) {}

  add(rpm: number): void {
    this.samples.push({ t: now(), rpm });
  }

  /** NaN until it has been read. */
  get rpm(): number {
    return this.samples.at(-1)?.rpm ?? NaN;
  }

  get lastReadAt(): number {
    return this.samples.at(-1)?.t ?? -Infinity;
  }

  /** What it showed at that time. */
  at(time: number): number {
    return (this.samples.findLast(({ t }) => t <= time) ?? this.samples[0])?.rpm ?? NaN;
  }

  /** All that it has shown in the last `seconds`. */
  recent(seconds: number): number[] {
    const start = now() - seconds;
    return [this.at(start), ...this.samples.filter(({ t }) => t > start).map(({ rpm }) => rpm)];
  }

  /** The median, which one wild reading does not move. */
  typical(seconds: number): number {
    const sorted = this.recent(seconds).sort((a, b) => a - b);
    return sorted[sorted.length >> 1]!;
  }

  /** Whether it shows more than `share` above what it did `seconds` ago. */
  isRising(seconds: number, share: number): boolean {
    return this.rpm > this.at(now() - seconds) * (1 + share);
  }

  /** Whether it still turns, and shows more than `share` below what it did `seconds` ago. */
  isFalling(seconds: number, share: number): boolean {
    return this.rpm > 0 && this.rpm < this.at(now() - seconds) * (1 - share);
  }

  /** The first moment after `time` at which it showed such a speed, or NaN. */
  firstShowed(time: number, isWanted: (rpm: number) => boolean): number {
    return this.samples.find(({ t, rpm }) => t > time && isWanted(rpm))?.t ?? NaN;
  }

  /** The moments between the two at which it showed a new number. */
  changes(from: number, to: number): number[] {
    const { samples } = this;
    return samples
      .filter(({ t, rpm }, index) => t > from && t <= to && rpm !== samples[index - 1]?.rpm)
      .map(({ t }) => t);
  }
}
