import { ZIGZAG } from './turns.js';

/** A smaller change than this share of the readings may be noise. */
const LEAST_JUMP = 0.1;
/** A reading may flicker by this share of itself. */
const FLICKER = 0.04;
/** Most loops that drift across a tick of the clock split a round or two. A missing row splits every later one. */
const MOST_SPLIT_ROUNDS = 5;

/** Where only their order tells the devices apart, a missing row gives each the readings of its neighbour. */
export class ShiftWatch {
  /** The round with the missing row is shifted only in part, so the one before it is kept too. */
  private earlier: number[][] = [];
  /** The temperatures of the last round that was surely in step. A log may start within a round, so there may be none yet. */
  private inStep: number[] | undefined;
  /** The first line of each round since then. */
  private splitRounds: number[] = [];

  /** Takes the rows of a round that should have one time. Returns the line from which they have long had two. */
  splitSince(round: { seconds: number; line: number }[], temperatures: number[]): number | undefined {
    const { seconds, line } = round[0]!;
    const isWhole = round.every((row) => row.seconds === seconds);
    if (isWhole || (this.inStep && keepsItsOrder(this.inStep, temperatures))) {
      this.inStep = temperatures;
      this.splitRounds = [];
    } else if (this.inStep) {
      this.splitRounds.push(line);
    }
    return this.splitRounds.length > MOST_SPLIT_ROUNDS ? this.splitRounds[0] : undefined;
  }

  /** Takes the temperature of each device in a round. */
  isShifted(round: number[]): boolean {
    const isShifted = this.earlier.some((before) => fitsBetterTurned(before, round));
    this.earlier = [round, ...this.earlier.slice(0, 1)];
    return isShifted;
  }
}

/** How far a round is from the one before, if each device has the reading of the one `turn` places on. */
function distance(before: number[], round: number[], turn: number): number {
  return round.reduce((sum, value, place) => sum + Math.abs(value - before[(place + turn) % round.length]!), 0);
}

function fitsBetterTurned(before: number[], round: number[]): boolean {
  const jump = distance(before, round, 0);
  const isLarge = jump > LEAST_JUMP * Math.max(...round) * 2;
  return isLarge && round.some((_, turn) => distance(before, round, turn) * ZIGZAG < jump);
}

/** A loop that drifts slowly splits many rounds too, so only the readings can show that no row is missing. */
function keepsItsOrder(before: number[], round: number[]): boolean {
  const change = Math.max(distance(before, round, 0), FLICKER * Math.max(...round));
  return round.length > 1 && round.every((_, turn) => turn === 0 || distance(before, round, turn) > change * ZIGZAG);
}
