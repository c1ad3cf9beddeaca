import type { Knobs } from '../plant/knobs.js';
import type { AttributeEdit } from './source-edit.js';

/** Turns chosen numbers into attribute values. */
export type Design = (knobs: Knobs) => AttributeEdit[];

/** What a design must know about its task. Temperatures are in °C. */
export interface Aim {
  limit: number;
  /** The smallest hysteresis that the sensor's noise and rounding do not cross all the time. */
  leastHysteresis: number;
}

/** The finest step in which temperatures are written, in the sensor's unit: a tenth of a degree where it has one. */
export function grainOf(perDegree: number): number {
  return Math.max(1, perDegree / 10);
}

export function inSensorUnit(celsius: number, perDegree: number): number {
  const grain = grainOf(perDegree);
  return Math.round((celsius * perDegree) / grain) * grain;
}
