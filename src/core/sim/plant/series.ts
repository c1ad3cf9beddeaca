/** Small statistics over a series in which NaN is a gap. */

export function known(values: readonly number[]): number[] {
  return values.filter((value) => !Number.isNaN(value));
}

export function mean(values: readonly number[]): number {
  const numbers = known(values);
  return numbers.reduce((sum, value) => sum + value, 0) / numbers.length;
}

export function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value ** 2)));
}

/** `share` is from 0, the lowest, to 1, the highest. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = Float64Array.from(known(values)).sort();
  return sorted[Math.round(share * (sorted.length - 1))] ?? NaN;
}

/** Each gap takes the last value before it, or else the first after it. */
export function withoutGaps(values: readonly number[]): number[] {
  let last = values.find((value) => !Number.isNaN(value)) ?? NaN;
  return values.map((value) => (Number.isNaN(value) ? last : (last = value)));
}

/** From -1 to 1, over the places where both are known. NaN if either never changes. */
export function correlation(first: readonly number[], second: readonly number[]): number {
  const [a = [], b = []] = [first, second].map((values) => {
    const shared = values.filter((_, index) => !Number.isNaN(first[index]! + second[index]!));
    const middle = mean(shared);
    return shared.map((value) => value - middle);
  });
  return mean(a.map((value, index) => value * b[index]!)) / (rootMeanSquare(a) * rootMeanSquare(b));
}

/** The share of the values at each end that may be strays. */
export const EDGE = 0.02;

/** From the lowest to the highest, leaving out stray values. */
export function spreadOf(values: number[]): number {
  return quantile(values, 1 - EDGE) - quantile(values, EDGE);
}
