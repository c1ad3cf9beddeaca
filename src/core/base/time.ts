/** Times are seconds in floating point, so one that should equal a deadline can fall just short of it. */
export const TIME_TOLERANCE = 1e-6;

export function hasCome(deadline: number, t: number): boolean {
  return t >= deadline - TIME_TOLERANCE;
}
