/** Points in time order. Each value holds until the next point, and `null` is a failed read. */
export interface Series {
  times: number[];
  values: (number | null)[];
}

// The fields of a bucket: a value and the time at which it came, for the lowest, the highest and the last.
const LOW = 0;
const HIGH = 2;
const LAST = 4;
const FAILED_AT = 6;
const FIELDS = 7;

/**
 * A series of any length in a fixed amount of memory. When its buckets are full, each two become one. A bucket keeps
 * its lowest and highest value, so no peak is lost.
 */
export class Envelope {
  /** How many values go into one bucket. At 1, nothing has been left out. */
  stride = 1;
  private readonly buckets: Float64Array;
  private count = 0;
  private room = 0;
  private first = { value: NaN, t: Infinity };

  /** `capacity` is even. */
  constructor(private readonly capacity: number) {
    this.buckets = new Float64Array(capacity * FIELDS);
  }

  add(t: number, value: number): void {
    const { buckets } = this;
    if (this.room === 0) this.openBucket(t, value);
    this.room--;
    const at = (this.count - 1) * FIELDS;
    if (value < buckets[at + LOW]!) this.set(at + LOW, value, t);
    if (value > buckets[at + HIGH]!) this.set(at + HIGH, value, t);
    if (value !== buckets[at + LAST]) this.set(at + LAST, value, t);
    if (Number.isNaN(value) && t < buckets[at + FAILED_AT]!) buckets[at + FAILED_AT] = t;
  }

  toSeries(): Series {
    const series: Series = { times: [], values: [] };
    for (let at = 0; at < this.count * FIELDS; at += FIELDS) {
      const bucket = this.buckets.subarray(at, at + FIELDS);
      const points = [LOW, HIGH, LAST].map((field) => ({ value: bucket[field]!, t: bucket[field + 1]! }));
      points.unshift({ value: NaN, t: bucket[FAILED_AT]! });
      if (at === 0) points.unshift(this.first);
      for (const { t, value } of points.filter((point) => point.t < Infinity).sort((a, b) => a.t - b.t)) {
        const shown = Number.isNaN(value) ? null : value;
        if (t === series.times.at(-1) && shown === series.values.at(-1)) continue;
        series.times.push(t);
        series.values.push(shown);
      }
    }
    return series;
  }

  private set(field: number, value: number, t: number): void {
    this.buckets[field] = value;
    this.buckets[field + 1] = t;
  }

  private openBucket(t: number, value: number): void {
    if (this.count === 0) this.first = { value, t };
    if (this.count === this.capacity) this.halve();
    this.buckets.set([Infinity, Infinity, -Infinity, Infinity, value, t, Infinity], this.count++ * FIELDS);
    this.room = this.stride;
  }

  private halve(): void {
    const { buckets } = this;
    this.count /= 2;
    this.stride *= 2;
    for (let index = 0; index < this.count; index++) {
      const merged = index * FIELDS;
      const first = 2 * merged;
      const second = first + FIELDS;
      const take = (field: number, fromSecond: boolean) => {
        const from = (fromSecond ? second : first) + field;
        buckets.copyWithin(merged + field, from, from + 2);
      };
      take(LOW, buckets[second + LOW]! < buckets[first + LOW]!);
      take(HIGH, buckets[second + HIGH]! > buckets[first + HIGH]!);
      take(LAST, true);
      buckets[merged + FAILED_AT] = Math.min(buckets[first + FAILED_AT]!, buckets[second + FAILED_AT]!);
    }
  }
}
