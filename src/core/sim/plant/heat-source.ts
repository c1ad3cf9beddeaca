import type { OperatingPoint, PlantSource } from './types.js';

/** Stands in for the top frequency when neither the plant nor the config has one. Only ratios to it are used. */
const NOMINAL_MHZ = 1000;
const CURVE_POINTS = 40;

function curveOf(source: PlantSource, assumedMhz: number | undefined): OperatingPoint[] {
  if (source.levels) return source.levels.toSorted((a, b) => a.mhz - b.mhz);
  const { idleWatts = 0, watts = 0, exponent = 1, mhz = assumedMhz ?? NOMINAL_MHZ } = source;
  return Array.from({ length: CURVE_POINTS }, (_, index) => {
    const speed = (index + 1) / CURVE_POINTS;
    return { mhz: mhz * speed, watts: idleWatts + (watts - idleWatts) * speed ** exponent };
  });
}

/** Reads the curve at `value` of one quantity, and gives the other. It is flat beyond its ends. */
function interpolate(curve: OperatingPoint[], given: keyof OperatingPoint, value: number): number {
  const wanted = given === 'mhz' ? 'watts' : 'mhz';
  const below = curve.findLastIndex((point) => point[given] <= value);
  const [low, high] = [curve[below], curve[below + 1]];
  if (!low || !high) return (low ?? high)![wanted];
  return low[wanted] + ((high[wanted] - low[wanted]) * (value - low[given])) / (high[given] - low[given]);
}

/** A processor: its power and its speed follow its load and its limits. Call `update` after changing any of them. */
export class HeatSource {
  /** Slowest first. */
  readonly curve: OperatingPoint[];
  readonly top: OperatingPoint;
  /** Whether its frequencies are real ones. */
  readonly hasFrequency: boolean;

  /** The share of the time that it has work to do. */
  load = 0;
  capMhz = Infinity;
  limitWatts = Infinity;
  /** The limit that it sets itself when it is too hot. */
  throttleWatts = Infinity;
  /** It counts against `limitWatts`, but is not part of `watts`. */
  leakedWatts = 0;
  /** The share of the time that it is forced to be idle. */
  forcedIdle = 0;

  mhz = 0;
  watts = 0;
  /** Useful cycles, in MHz. */
  workRate = 0;

  /** `assumedMhz` is the top frequency of a source that states none. */
  constructor(
    readonly source: PlantSource,
    assumedMhz?: number,
  ) {
    this.curve = curveOf(source, assumedMhz);
    this.top = this.curve.at(-1)!;
    this.hasFrequency = (source.levels ?? source.mhz ?? assumedMhz) !== undefined;
  }

  update(): void {
    const { curve, top } = this;
    const { idleWatts = 0 } = this.source;
    const busy = Math.min(this.load, 1 - this.forcedIdle);
    const allowedWatts =
      busy > 0
        ? idleWatts + (Math.min(this.limitWatts - this.leakedWatts, this.throttleWatts) - idleWatts) / busy
        : Infinity;
    const allowedMhz = allowedWatts < top.watts ? interpolate(curve, 'watts', allowedWatts) : top.mhz;
    this.mhz = Math.max(curve[0]!.mhz, Math.min(this.capMhz, allowedMhz));
    this.watts = idleWatts + busy * (interpolate(curve, 'mhz', this.mhz) - idleWatts);
    this.workRate = busy * this.mhz;
  }
}
