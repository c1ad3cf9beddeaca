// Which tachometer belongs to a fan. Other fans move by themselves meanwhile, so one change of speed proves nothing:
// the tachometer has to follow the duty down and up again.
import { now } from '../system/time.js';
import { type Bench, POLL } from './bench.js';
import { FanProblem } from './result.js';
import type { TachometerLog } from './tachometer-log.js';

/** In seconds: longer than a driver keeps a reading, so that a speed which stands this long is steady. */
const STEADY_TIME = 2.2;
/** In seconds: by then a fan has begun to answer, has reached its speed, has coasted out, and has started. */
const ANSWER_TIME = 4.5;
const SETTLING_TIME = 30;
const COASTING_TIME = 60;
const STARTING_TIME = 10;
/** In seconds: how long a speed has to stay down, and then up. */
const HOLD = { low: 6, high: 8 };
/** As shares of the speed: a change that is more than noise, and one that shows a fan is still on its way. */
const ANSWER = 0.08;
const DRIFT = 0.02;
/** No motor holds less than this share of its top speed. */
const CRAWL = 0.02;
/** A speed counts as high or low within this share of the distance between the two. */
const NEAR = 0.25;
/** This share of the readings may stray from a speed that holds. */
const STRAYS = 0.15;
/** A tachometer reads 0 while its fan still creeps. That lasts for less than this share of the time it coasted. */
const CREEP = 0.5;

export type Speeds = Map<TachometerLog, number>;

/** How sluggish a fan and its tachometer are, in seconds. Every later wait is worked out from these. */
export interface Inertia {
  /** Until the tachometer shows that the speed has changed. */
  lag: number;
  /** From full speed to a reading of 0. */
  coasting: number;
  /** From there to a real standstill. */
  creeping: number;
  /** From a standstill to the first reading, at full duty. */
  starting: number;
}

/** The speed of each tachometer that turns at full duty, and which of them have risen to it. */
export interface Rise {
  top: Speeds;
  risen: TachometerLog[];
}

export async function runAtFullDuty(bench: Bench): Promise<Rise> {
  const { tachometers } = bench;
  const before = new Map(tachometers.map((each) => [each, each.rpm]));
  const risen = () => tachometers.filter((each) => each.rpm > before.get(each)! * (1 + ANSWER));
  await bench.set(bench.fan.driver.fullDuty);
  await bench.until(SETTLING_TIME, (elapsed) => {
    if (risen().length === 0) return elapsed >= ANSWER_TIME;
    return elapsed >= STEADY_TIME && !risen().some((each) => each.isRising(STEADY_TIME, DRIFT));
  });
  const turning = tachometers.filter(({ rpm }) => rpm > 0);
  return { top: new Map(turning.map((each) => [each, each.typical(STEADY_TIME / 2)])), risen: risen() };
}

/**
 * Call after `runAtFullDuty`. Another fan may have sped up by chance, so this goes back to `foundDuty` and up again.
 * Returns whether any of `risen` follows both ways.
 */
export async function confirmRise(bench: Bench, { top, risen }: Rise, foundDuty: number): Promise<boolean> {
  const isNearTop = (each: TachometerLog) => each.rpm >= top.get(each)! * (1 - ANSWER / 2);
  await bench.set(foundDuty);
  await bench.until(ANSWER_TIME, () => !risen.some(isNearTop));
  const fallen = risen.filter((each) => !isNearTop(each));
  if (fallen.length === 0) return false;
  await bench.set(bench.fan.driver.fullDuty);
  return bench.until(STARTING_TIME, () => fallen.some(isNearTop));
}

/** Call once the duty is lowered. Waits for the fans to settle, and returns those that have slowed down. */
export async function awaitSlowing(bench: Bench, top: Speeds): Promise<TachometerLog[]> {
  const slowed = () => [...top.keys()].filter((each) => each.rpm < top.get(each)! * (1 - ANSWER));
  const isCoasting = (each: TachometerLog) =>
    each.isFalling(STEADY_TIME, 2 * DRIFT) || (each.rpm > 0 && each.rpm < top.get(each)! * CRAWL);
  const hasSettled = await bench.until(COASTING_TIME, (elapsed) => {
    const hasStopped = slowed().some((each) => each.recent(POLL).every((rpm) => rpm === 0));
    if (!hasStopped && elapsed < ANSWER_TIME) return false;
    return !slowed().some(isCoasting);
  });
  if (!hasSettled) throw new FanProblem(`it has neither stopped nor reached a steady speed in ${COASTING_TIME} s`);
  return slowed();
}

/** Call after `awaitSlowing`. Returns those of the fans that have stopped which start again at full duty. */
export async function restart(
  bench: Bench,
  stopped: TachometerLog[],
  top: Speeds,
): Promise<{ answering: TachometerLog[]; inertia: Inertia } | undefined> {
  const loweredAt = bench.changedAt;
  const stoppedAt = (each: TachometerLog) => each.firstShowed(loweredAt, (rpm) => rpm === 0);
  const coasting = Math.max(...stopped.map(stoppedAt)) - loweredAt;
  const creeping = CREEP * coasting;
  await bench.wait(loweredAt + coasting + creeping - now());

  const standing = stopped.filter(({ rpm }) => rpm === 0);
  await bench.set(bench.fan.driver.fullDuty);
  await bench.until(STARTING_TIME, () => standing.every(({ rpm }) => rpm > 0));
  const answering = standing.filter(({ rpm }) => rpm > 0);
  if (answering.length === 0) return undefined;

  const lags = answering.map((each) => {
    const slowedAt = each.firstShowed(loweredAt, (rpm) => rpm < top.get(each)! * (1 - ANSWER));
    const changes = each.changes(loweredAt, stoppedAt(each));
    // A reading that went to 0 in one step does not show how long the driver keeps one. Its return does.
    if (changes.length === 1) changes.push(each.firstShowed(bench.changedAt, (rpm) => rpm > 0));
    return Math.max(slowedAt - loweredAt, ...changes.slice(1).map((time, index) => time - changes[index]!));
  });
  const startedAt = Math.max(...answering.map((each) => each.firstShowed(bench.changedAt, (rpm) => rpm > 0)));
  return { answering, inertia: { lag: Math.max(...lags), coasting, creeping, starting: startedAt - bench.changedAt } };
}

/**
 * Call after `awaitSlowing`, for fans that still turn. Returns those that keep following the duty between full and
 * what `lower` sets. The one that moves most comes first.
 */
export async function followUpAndDown(
  bench: Bench,
  slowed: TachometerLog[],
  top: Speeds,
  lower: () => Promise<void>,
): Promise<TachometerLog[]> {
  const low = new Map(slowed.map((each) => [each, each.rpm]));
  const swing = (each: TachometerLog) => top.get(each)! - low.get(each)!;
  const isNear = (speeds: Speeds, each: TachometerLog, rpm = each.rpm) =>
    Math.abs(rpm - speeds.get(each)!) <= Math.max(NEAR * swing(each), 2 * DRIFT * rpm);
  let left = slowed;
  const hold = async (speeds: Speeds, seconds: number) => {
    if (left.length > 0) await bench.wait(seconds);
    left = left.filter((each) => {
      const readings = each.recent(seconds);
      return readings.filter((rpm) => !isNear(speeds, each, rpm)).length <= STRAYS * readings.length;
    });
  };
  const move = async (from: Speeds, to: Speeds, change: () => Promise<void>) => {
    if (left.length === 0) return;
    await change();
    await bench.until(ANSWER_TIME, () => left.every((each) => !isNear(from, each)));
    left = left.filter((each) => !isNear(from, each));
    await bench.until(STARTING_TIME, () => left.every((each) => isNear(to, each)));
    left = left.filter((each) => isNear(to, each));
  };
  const raise = () => bench.set(bench.fan.driver.fullDuty);

  // A fan that swings by itself may fit the slow round or the quick one, but not both.
  await hold(low, HOLD.low);
  await move(low, top, raise);
  await hold(top, HOLD.high);
  await move(top, low, lower);
  await move(low, top, raise);
  const share = (each: TachometerLog) => swing(each) / top.get(each)!;
  return left.sort((a, b) => share(b) - share(a));
}
