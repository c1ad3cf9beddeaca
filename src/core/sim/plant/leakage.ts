import type { Leakage } from './types.js';

/** In °C. No chip works beyond it, and a plant that runs away must still give numbers. */
export const HOTTEST_LEAK = 150;

export function leakedWatts({ watts, at, doubling }: Leakage, celsius: number): number {
  return watts * Math.exp((Math.LN2 * (Math.min(celsius, HOTTEST_LEAK) - at)) / doubling);
}
