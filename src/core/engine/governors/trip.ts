/** The kernel's trip point: it engages at its trigger, and lets go only below its clear. */
export function isEngaged(trip: { trigger: number; clear: number }, wasEngaged: boolean, reading: number): boolean {
  return reading >= trip.trigger || (wasEngaged && reading >= trip.clear);
}
