import type { Sysfs } from '../../system/sysfs.js';
import { FIRST_LOOK_PATIENCE, readIfPossible, succeeds, writeInsistently } from '../attribute-io.js';
import { type DriverOddities, type FanObstacle, type FanRules, USUAL_DRIVER } from '../driver.js';
import { clampedValue, refusal, type WritableFile } from '../output-rules.js';
import { perRun } from '../run-memory.js';

const FAN_CURVE = 'device/gpu_od/fan_ctrl/fan_curve';
/** The generation of the graphics core, which is 11 for RDNA3. */
const GENERATION = 'device/ip_discovery/die/0/GC/0/major';
const RDNA3 = 11;

const NO_OVERDRIVE: FanObstacle = {
  reason: 'this card takes only a fan curve, and has none while overdrive is off',
  remedy: 'Add bit 0x4000 to amdgpu.ppfeaturemask on the kernel command line, or leave the fan to its firmware.',
};

const hasCurve = (sysfs: Sysfs, directory: string) => sysfs.access(`${directory}/${FAN_CURVE}`).exists;

function needsCurve(sysfs: Sysfs, directory: string): boolean {
  const duty = sysfs.access(`${directory}/pwm1`);
  return duty.exists && (!duty.writable || Number(sysfs.label(`${directory}/${GENERATION}`)) >= RDNA3);
}

type Point = [celsius: number, percent: number];
type Range = [coolest: number, hottest: number, slowest: number, fastest: number];

const POINTS = 5;
const [COMMIT, RESET] = ['c', 'r'];
/** An ordinary file keeps only the last command, so a later run finds no range in it. */
const COMMON_RANGE: Range = [25, 100, 15, 100];
const { fullDuty } = USUAL_DRIVER;

const ranges = perRun(() => new Map<string, Range>());

function pointsIn(text = ''): Point[] {
  return [...text.matchAll(/\d: (\d+)C (\d+)%/g)].map(([, celsius, percent]) => [Number(celsius), Number(percent)]);
}

function rememberRange(file: WritableFile, text = ''): void {
  const bounds = /temp\): (\d+)C (\d+)C\s+FAN_CURVE\(fan speed\): (\d+)% (\d+)%/.exec(text)?.slice(1);
  if (bounds) ranges(file).set(file.realPath, bounds.map(Number) as Range);
}

async function rangeOf(file: WritableFile): Promise<Range> {
  if (!ranges(file).has(file.realPath)) rememberRange(file, await file.sysfs.read(file.writePath));
  const range = ranges(file).get(file.realPath) ?? (file.sysfs.root === undefined ? undefined : COMMON_RANGE);
  if (!range || range[3] === 0) throw refusal('its fan curve has no range that may be set');
  return range;
}

async function flatCurve(file: WritableFile, duty: string): Promise<Point[]> {
  const [coolest, hottest, slowest, fastest] = await rangeOf(file);
  const percent = Math.max(slowest, Math.min(fastest, Math.ceil((Number(duty) * 100) / fullDuty)));
  return Array.from({ length: POINTS }, (_, index) => [
    Math.round(coolest + ((hottest - coolest) * index) / (POINTS - 1)),
    percent,
  ]);
}

async function commit({ sysfs, writePath }: WritableFile, points: Point[]): Promise<void> {
  for (const [index, point] of points.entries()) await writeInsistently(sysfs, writePath, [index, ...point].join(' '));
  await writeInsistently(sysfs, writePath, COMMIT);
}

const reset = ({ sysfs, writePath }: WritableFile) => writeInsistently(sysfs, writePath, RESET);

/** The firmware's own curve reads as zeros, and a flat one has nobody to raise it after us. */
const isWorthKeeping = (points: Point[]) => points.some(([, percent]) => percent !== points[0]![1]);

/** A duty is a curve that asks for the same speed at every temperature. */
const DUTY_AS_CURVE: Partial<FanRules> = {
  async find(file) {
    const text = await readIfPossible(file.sysfs, file.writePath, FIRST_LOOK_PATIENCE);
    rememberRange(file, text);
    const points = pointsIn(text);
    const curve = points.map(([celsius, percent], index) => `${index}: ${celsius}C ${percent}%`).join(', ');
    return isWorthKeeping(points) ? { beside: { curve } } : {};
  },
  async write(file, wanted) {
    const duty = clampedValue(wanted, fullDuty);
    await commit(file, await flatCurve(file, duty));
    return duty;
  },
  async readValue({ sysfs, writePath }) {
    const percents = pointsIn(await readIfPossible(sysfs, writePath)).map(([, percent]) => percent);
    return percents.length === 0 ? undefined : Math.round((Math.min(...percents) * fullDuty) / 100);
  },
  async shows(file, written, seen) {
    const [point] = await flatCurve(file, written);
    return pointsIn(seen).every(([, percent]) => percent === point![1]);
  },
  fallBack: reset,
  async handBack(file, { found }) {
    await reset(file);
    const first = pointsIn(found.beside?.curve);
    const isBack = async () => String(pointsIn(await readIfPossible(file.sysfs, file.writePath))) === String(first);
    if (first.length === 0 || (await isBack())) return "its firmware's curve";
    await commit(file, first).catch(async (error: unknown) => {
      await succeeds(reset(file));
      throw error;
    });
    return 'the curve that it had';
  },
};

/** AMD's graphics cards, under the present driver and the older one. From RDNA3 on they ignore `pwm1`. */
export const amdgpu: DriverOddities = {
  names: /^(amdgpu|radeon)$/,
  automaticMode: 2,
  fanFiles: (sysfs, directory) => (hasCurve(sysfs, directory) ? [['pwm1', FAN_CURVE]] : []),
  fanRules: ({ writePath }) => (writePath.endsWith(FAN_CURVE) ? DUTY_AS_CURVE : undefined),
  fanObstacle: (sysfs, directory) =>
    !hasCurve(sysfs, directory) && needsCurve(sysfs, directory) ? NO_OVERDRIVE : undefined,
  alwaysReturnsToFirmware: hasCurve,
  stopsFanByItself: hasCurve,
  isGpu: true,
  readsKeepAwake: true,
};
