import type { Setting } from './source-edit.js';

/** Gives the next number that the search chooses. A design asks for the same ones in the same order each time. */
export interface Knobs {
  between(low: number, high: number): number;
  /** Spread evenly over the orders of magnitude. */
  ratio(low: number, high: number): number;
}

/** Turns chosen numbers into attribute values. */
export type Design = (knobs: Knobs) => Setting[];

/** What a design must know about its task. Temperatures are in °C. */
export interface Aim {
  limit: number;
  /** The smallest hysteresis that the sensor's noise and rounding do not cross all the time. */
  leastHysteresis: number;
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

/** The finest step in which temperatures are written, in the sensor's unit: a tenth of a degree where it has one. */
export function grainOf(perDegree: number): number {
  return Math.max(1, perDegree / 10);
}

export function inSensorUnit(celsius: number, perDegree: number): number {
  const grain = grainOf(perDegree);
  return Math.round((celsius * perDegree) / grain) * grain;
}
