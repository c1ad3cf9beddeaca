import { ZIGZAG } from './turns.js';

/** A smaller change than this share of the readings may be noise. */
const LEAST_JUMP = 0.1;

/** Where only their order tells the devices apart, a missing row gives each the readings of its neighbour. */
export class ShiftWatch {
  /** The round with the missing row is shifted only in part, so the one before it is kept too. */
  private earlier: number[][] = [];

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
