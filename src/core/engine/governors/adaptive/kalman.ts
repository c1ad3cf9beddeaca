/**
 * A Kalman filter: estimates of a few quantities, with how far each may be off and how their errors go together. Only
 * the first quantity is ever measured.
 */
export class KalmanFilter {
  readonly values: Float64Array;
  /** How much each quantity counts in a sum. Fill it in before calling `varianceOfSum` or `replace`. */
  readonly weights: Float64Array;
  /** The quantities from this one on are neither corrected nor loosened. Their doubt still counts. */
  firstFixed: number;
  private readonly covariance: Float64Array;
  private readonly row: Float64Array;

  constructor(private readonly size: number) {
    this.firstFixed = size;
    this.values = new Float64Array(size);
    this.weights = new Float64Array(size);
    this.row = new Float64Array(size);
    this.covariance = new Float64Array(size * size);
  }

  copy(other: KalmanFilter): void {
    this.values.set(other.values);
    this.covariance.set(other.covariance);
  }

  variance(index: number): number {
    return this.covariance[index * this.size + index]!;
  }

  /** Forgets all that was known of one quantity, and takes it to be `value`, give or take `spread`. */
  guess(index: number, value: number, spread: number): void {
    const { covariance, size } = this;
    for (let other = 0; other < size; other++) covariance[index * size + other] = covariance[other * size + index] = 0;
    covariance[index * size + index] = spread * spread;
    this.values[index] = value;
  }

  /** The quantity may have moved by itself, by about `spread`. That adds nothing to a doubt of over `most`. */
  loosen(index: number, spread: number, most = Infinity): void {
    if (index < this.firstFixed && this.variance(index) < most * most)
      this.covariance[index * this.size + index]! += spread * spread;
  }

  varianceOfSum(): number {
    const { covariance, weights, row, size } = this;
    row.fill(0);
    for (let index = 0; index < size; index++) {
      const weight = weights[index]!;
      if (weight !== 0)
        for (let other = 0; other < size; other++) row[other]! += weight * covariance[index * size + other]!;
    }
    let variance = 0;
    for (let index = 0; index < size; index++) variance += row[index]! * weights[index]!;
    return Math.max(0, variance);
  }

  /** Gives one quantity a value that was worked out from the others, as `weights` says, and clears those. */
  replace(index: number, value: number): void {
    const { covariance, row, size } = this;
    const variance = this.varianceOfSum();
    for (let other = 0; other < size; other++)
      covariance[index * size + other] = covariance[other * size + index] = row[other]!;
    covariance[index * size + index] = variance;
    this.values[index] = value;
    this.weights.fill(0);
  }

  /** Sets one quantity to `keep` times itself, plus `take` times another. */
  blend(index: number, keep: number, other: number, take: number): void {
    const { values, weights } = this;
    weights.fill(0);
    weights[index] = keep;
    weights[other]! += take;
    this.replace(index, keep * values[index]! + take * values[other]!);
  }

  /** Brings a quantity within its bounds, and moves the others as far as their errors go with its error. */
  keepWithin(index: number, least: number, most: number): void {
    const { covariance, values, size, firstFixed } = this;
    const bounded = Math.min(most, Math.max(least, values[index]!));
    if (bounded === values[index]) return;
    const pull = (bounded - values[index]!) / this.variance(index);
    for (let other = 0; other < firstFixed; other++) values[other]! += pull * covariance[index * size + other]!;
    values[index] = bounded;
  }

  /** Learns from a measurement of the first quantity, whose own error has the variance `noise`. */
  measure(measured: number, noise: number): void {
    const { covariance, values, row, size, firstFixed } = this;
    const error = measured - values[0]!;
    const variance = covariance[0]! + noise;
    for (let index = 0; index < size; index++) row[index] = covariance[index]!;
    for (let index = 0; index < size; index++) {
      const isFree = index < firstFixed;
      if (isFree) values[index]! += (row[index]! * error) / variance;
      for (let other = 0; other < (isFree ? size : firstFixed); other++)
        covariance[index * size + other]! -= (row[index]! * row[other]!) / variance;
    }
  }
}
