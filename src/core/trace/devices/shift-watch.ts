import { ZIGZAG } from './turns.js';

/** A smaller change than this share of the readings may be noise. */
const LEAST_JUMP = 0.1;
/** A loop that drifts across a tick of the clock splits a round or two. A missing row splits every later one. */
const MOST_SPLIT_ROUNDS = 5;

/** Where only their order tells the devices apart, a missing row gives each the readings of its neighbour. */
export class ShiftWatch {
  /** The round with the missing row is shifted only in part, so the one before it is kept too. */
  private earlier: number[][] = [];
  /** The first line of each round since the last whole one. A log may start within a round, so there may be none yet. */
  private splitRounds: number[] | undefined;

  /** Takes the rows of a round that should have one time. Returns the line from which they have long had two. */
  splitSince(round: { seconds: number; line: number }[]): number | undefined {
    const { seconds, line } = round[0]!;
    if (round.every((row) => row.seconds === seconds)) this.splitRounds = [];
    else this.splitRounds?.push(line);
    return this.splitRounds && this.splitRounds.length > MOST_SPLIT_ROUNDS ? this.splitRounds[0] : undefined;
  }

  /** Takes the temperature of each device in a round. */
  isShifted(round: number[]): boolean {
    const isShifted = this.earlier.some((before) => fitsBetterTurned(before, round));
    this.earlier = [round, ...this.earlier.slice(0, 1)];
    return isShifted;
  }
}

function fitsBetterTurned(before: number[], round: number[]): boolean {
  const distance = (turn: number) =>
    round.reduce((sum, value, place) => sum + Math.abs(value - before[(place + turn) % round.length]!), 0);
  const jump = distance(0);
  const isLarge = jump > LEAST_JUMP * Math.max(...round) * 2;
  return isLarge && round.some((_, turn) => distance(turn) * ZIGZAG < jump);
}
