/** Gives the next number that a search chooses. Its user must ask for the same ones in the same order each time. */
export interface Knobs {
  between(low: number, high: number): number;
  /** Spread evenly over the orders of magnitude. */
  ratio(low: number, high: number): number;
}

/** `position` has a number from 0 to 1 for each knob. */
export function knobsAt(position: (index: number) => number): Knobs & { used: number } {
  const knobs = {
    used: 0,
    between: (low: number, high: number): number => low + (high - low) * position(knobs.used++),
    ratio: (low: number, high: number): number => Math.exp(knobs.between(Math.log(low), Math.log(high))),
  };
  return knobs;
}
