import { looksLikeTemperature } from '../columns.js';
import { commonest } from '../sample.js';
import type { Column } from '../types.js';
import { parseValue } from '../values.js';
import { type Rhythm, type SampledRow, ZIGZAG } from './turns.js';

const MOST_DEVICES = 16;
const FEWEST_ROUNDS = { withTime: 2, withoutTime: 4 };
/** The share of the rounds that must be complete. */
const REGULAR_SHARE = 0.8;
/** A burst of rows takes at most this share of a round. */
const TIGHT_SHARE = 0.1;
/** In seconds, from the row of one GPU to that of the next. */
const SLOWEST_TURN = 0.4;

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export interface Clues {
  columns: Column[];
  rows: SampledRow[];
  hasTime: boolean;
  /** The tool is known to print a row for each device. */
  isUsual: boolean;
}

/**
 * Finds devices that no column names. One sensor may be read twice a second with stamps in whole seconds, and a
 * made-up trace may swing between two values, so in an unknown tool's table one clue is not enough.
 */
export function findRhythm(clues: Clues): Rhythm | { suspected: number } | undefined {
  const { rows, hasTime, isUsual } = clues;
  if (isUsual && namesItsGpu(clues.columns)) return undefined;
  const series = seriesOf(clues);
  const bursts = hasTime ? burstsOf(rows) : undefined;
  if (bursts) {
    const { count, pause, isCoarse, isTight, isFine, isLoose } = bursts;
    // Over two or three loose rounds, one series may well repeat itself by chance.
    const isChance = !isUsual && isLoose && rows.length < count * FEWEST_ROUNDS.withoutTime;
    const differ = !isChance && series.some((values) => zigzags(values, count));
    if (differ || (isTight && (isUsual || isFine)))
      return { kind: 'rhythm', count, pause, isCoarse, evidence: 'their times show' };
  }

  const underEachHeader = isUsual ? groupSize(rows.map(({ followsBreak }) => followsBreak)) : undefined;
  if (underEachHeader)
    return { kind: 'rhythm', count: underEachHeader, pause: Infinity, evidence: 'the repeated header shows' };

  const isLikely = isUsual && !(hasTime && takesItsTime(rows.map(({ seconds }) => seconds)));
  for (let count = 2; count <= Math.min(MOST_DEVICES, rows.length / FEWEST_ROUNDS.withoutTime); count++) {
    const isPlain = (values: number[]) => zigzags(values, count) && (isLikely || jumpsAbout(values, count));
    if (!series.some(isPlain)) continue;
    const timeAlwaysPasses = hasTime && rows.every(({ seconds }, row) => row === 0 || seconds > rows[row - 1]!.seconds);
    if (timeAlwaysPasses && !isLikely) return { suspected: count };
    return {
      kind: 'rhythm',
      count: bestMultiple(series, count, rows.length),
      pause: Infinity,
      evidence: 'their readings show',
    };
  }
  return undefined;
}

/** Such a column would have shown a second GPU. */
export function namesItsGpu(columns: Column[]): boolean {
  return columns.some(
    ({ header, kind }) => kind !== 'empty' && /^(index|(gpu_)?uuid|pci\.bus_id|gpu_bus_id)$/.test(header),
  );
}

/** One call prints the rows of all its GPUs at once, so rows that are all far apart are of one. */
export function takesItsTime(seconds: number[]): boolean {
  return seconds.every((each, row) => row === 0 || each - seconds[row - 1]! >= SLOWEST_TURN);
}

/** The number of rows after which the readings repeat, if they do. */
export function periodOf(values: number[]): number | undefined {
  for (let count = 2; count <= MOST_DEVICES; count++) {
    if (zigzags(values, count)) return bestMultiple([values], count, values.length);
  }
  return undefined;
}

/** For `--devices`. */
export function statedRhythm({ rows, hasTime }: Clues, count: number): Rhythm {
  const bursts = hasTime ? burstsOf(rows) : undefined;
  return {
    kind: 'rhythm',
    count,
    pause: bursts?.count === count ? bursts.pause : Infinity,
    evidence: '--devices says',
    isStated: true,
  };
}

/** Temperatures change slowly, so they show turns best. */
function seriesOf({ columns, rows }: Clues): number[][] {
  const numbers = columns.filter(({ kind }) => kind === 'number');
  const temperatures = numbers.filter(looksLikeTemperature);
  const chosen = temperatures.length > 0 ? temperatures : numbers;
  return chosen
    .slice(0, MOST_DEVICES)
    .map(({ index }) => rows.map(({ cells }) => parseValue(cells[index] ?? '')?.value ?? NaN));
}

/** The mean distance between the values that are `lag` rows apart. */
function distance(values: number[], lag: number): number {
  let [sum, count] = [0, 0];
  for (let row = lag; row < values.length; row++) {
    const each = Math.abs(values[row]! - values[row - lag]!);
    if (Number.isNaN(each)) continue;
    sum += each;
    count++;
  }
  return sum / count;
}

function zigzags(values: number[], count: number): boolean {
  return distance(values, 1) / distance(values, count) >= ZIGZAG;
}

/** One sensor under a load that comes and goes repeats itself too, but takes several rows to get anywhere. */
function jumpsAbout(values: number[], count: number): boolean {
  const noise = distance(values, count);
  const jumps = values.filter((value, row) => Math.abs(value - values[row - 1]!) > noise * ZIGZAG);
  const turnsBack = values.filter((value, row) => (value - values[row - 1]!) * (values[row + 1]! - value) < 0);
  // Only made-up readings repeat exactly.
  return noise > 0 && jumps.length * 2 >= values.length - 1 && turnsBack.length * 2 >= values.length - 2 - count;
}

/** Four devices that are warm, cool, warm and cool also look like two. */
function bestMultiple(series: number[][], count: number, rows: number): number {
  const error = (lag: number) => mean(series.map((values) => distance(values, lag)).filter(Number.isFinite));
  let best = count;
  for (let lag = count * 2; lag <= Math.min(MOST_DEVICES, rows / FEWEST_ROUNDS.withoutTime); lag += count) {
    if (error(lag) * 2 < error(best)) best = lag;
  }
  return best;
}

/** The usual number of rows from one start to the next, if it is several and nearly always the same. */
function groupSize(starts: boolean[]): number | undefined {
  const places = starts.flatMap((isStart, row) => (isStart || row === 0 ? row : []));
  const sizes = places.map((row, group) => (places[group + 1] ?? starts.length) - row);
  const size = commonest(sizes) ?? 0;
  const whole = sizes.filter((each) => each === size).length;
  const isRegular = whole >= FEWEST_ROUNDS.withTime && whole >= (sizes.length - 2) * REGULAR_SHARE;
  return size >= 2 && size <= MOST_DEVICES * 4 && isRegular ? size : undefined;
}

function burstsOf(rows: SampledRow[]) {
  const steps = rows.map(({ seconds }, row) => seconds - (rows[row - 1]?.seconds ?? seconds));
  const longestFirst = steps.toSorted((a, b) => b - a);
  // A few gaps in the log must not pass for the pause between rounds.
  for (const place of [Math.floor(steps.length / (MOST_DEVICES * 4)), 0]) {
    const usual = longestFirst[place]!;
    const count = usual > 0 ? groupSize(steps.map((step) => step > usual / 2)) : undefined;
    if (count === undefined) continue;
    const within = mean(steps.filter((step) => step <= usual / 2));
    const isCoarse = within === 0 && (usual === 1 || usual === 60);
    const isTight = within * (count - 1) <= usual * TIGHT_SHARE && !isCoarse;
    // With stamps in whole seconds, a round that straddles two must not be taken for two rounds.
    const pause = isCoarse ? Infinity : Math.max(usual / 2, Number.isInteger(usual) && usual > 1 ? 1 : 0);
    if (isTight || isCoarse || within * 3 < usual)
      return {
        count,
        pause,
        isCoarse,
        isTight,
        isFine: within > 0 && within < TIGHT_SHARE,
        isLoose: within >= TIGHT_SHARE,
      };
  }
  return undefined;
}
