/** A reading in millidegrees, and a value. Between points it is interpolated, and beyond the ends it is flat. */
export type Point = [at: number, value: number];

/** In millidegrees: how exactly a bend or a jump is placed. */
const GRAIN = 10;

export function valueAt(points: Point[], reading: number): number {
  const above = points.findIndex(([at]) => at > reading);
  if (above <= 0) return points.at(above)![1];
  const [[fromAt, from], [toAt, to]] = [points[above - 1]!, points[above]!];
  return from + ((to - from) * (reading - fromAt)) / (toAt - fromAt);
}

/** Few points that follow `value` within `tolerance`, over the readings at which any of the `inputs` changes. */
export function fitPoints(inputs: Point[][], value: (reading: number) => number, tolerance: number): Point[] {
  const first = Math.min(...inputs.map((points) => points[0]![0]));
  const last = Math.max(...inputs.map((points) => points.at(-1)![0]));
  const samples: Point[] = [];
  for (let at = first; at < last + GRAIN; at += GRAIN) samples.push([at, value(at)]);

  // Each line runs for as long as its own slope keeps all the samples that it passes within the tolerance.
  const kept = [samples[0]!];
  let [least, most] = [-Infinity, Infinity];
  for (let index = 1; index < samples.length; index++) {
    const [at, sample] = samples[index]!;
    const slope = (offset: number) => (sample + offset - kept.at(-1)![1]) / (at - kept.at(-1)![0]);
    if (slope(0) < least || slope(0) > most) {
      kept.push(samples[index - 1]!);
      [least, most] = [-Infinity, Infinity];
    }
    [least, most] = [Math.max(least, slope(-tolerance)), Math.min(most, slope(tolerance))];
  }
  return samples.length > 1 ? [...kept, samples.at(-1)!] : kept;
}
