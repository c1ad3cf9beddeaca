import { type Findings, type Reading, TIME } from '../moments.js';
import { commonest } from '../sample.js';
import { type LoopStamp, stampIn } from './loop-stamps.js';

/** Gathers what a tool prints in a shell loop into one moment a round. The loop may print the time above or below. */
export class Rounds {
  /** A loop may print several times, such as those of `date` and of `uptime`. Only one kind is followed. */
  private readonly kind: LoopStamp['kind'] | undefined;
  private readings = new Map<string, Reading>();
  private stamp: string | undefined;
  private line = 0;
  private hasBegun = false;
  private linesAreStamped = false;
  private stampIsLast: boolean | undefined;
  /** The stamps in a row that each had readings. */
  private streak = 0;

  constructor(
    private readonly findings: Findings,
    head: string[],
  ) {
    const kinds = head.flatMap((text) => stampIn(text)?.kind ?? []);
    const dated = kinds.filter((kind) => kind === 'dated');
    this.kind = dated.length * 3 > kinds.length ? 'dated' : commonest(kinds);
  }

  has(key: string): boolean {
    return this.readings.has(key);
  }

  /** A reading that the round already has starts the next one. `stamp` is that of the line itself. */
  add(readings: Reading[], line: number, stamp?: string): void {
    this.linesAreStamped = stamp !== undefined;
    if (readings.some(([{ key }]) => this.has(key))) this.close();
    if (this.readings.size === 0) {
      this.line = line;
      this.stamp = stamp ?? this.stamp;
    }
    for (const reading of readings) this.readings.set(reading[0].key, reading);
  }

  /** Takes a line without readings: a time, a rule, or something to be counted as skipped. */
  other(text: string, line: number): void {
    const stamp = stampIn(text);
    // Where every line has its own time, as under `ts`, a stamp ends no round.
    if (stamp && this.linesAreStamped) return;
    if (stamp && stamp.kind === (this.kind ?? stamp.kind)) this.takeStamp(stamp.text, line);
    else if (!stamp && /\w/.test(text) && (this.hasBegun || this.readings.size > 0)) this.findings.skip(line, text);
  }

  close(isPartial = false): void {
    if (this.readings.size > 0) this.emit(isPartial);
  }

  /** A log may stop in the middle of a round. What that round lacks has not failed. */
  end(): void {
    this.close(true);
  }

  private takeStamp(stamp: string, line: number): void {
    const hasReadings = this.readings.size > 0;
    this.stampIsLast ??= hasReadings && !this.hasBegun;
    if (this.stampIsLast) this.stamp = stamp;
    // Two stamps in a row are a round in which the tool failed, unless the loop always prints two.
    if (hasReadings || this.streak >= 2) this.emit(false);
    if (this.streak < 2) this.streak = hasReadings ? this.streak + 1 : 0;
    this.stamp = this.stampIsLast ? undefined : stamp;
    this.line = line;
  }

  private emit(isPartial: boolean): void {
    const time: Reading[] = this.stamp === undefined ? [] : [[TIME, this.stamp]];
    this.findings.add({ line: this.line, readings: [...time, ...this.readings.values()], isPartial });
    this.readings = new Map();
    this.stamp = undefined;
    this.hasBegun = true;
  }
}
