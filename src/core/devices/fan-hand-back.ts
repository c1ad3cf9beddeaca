import { causeOf, errorCode } from '../base/errors.js';
import { TIMED_OUT, within } from '../system/time.js';
import { succeeds, wholeInteger, writeInsistently } from './attribute-io.js';
import { driverNamed } from './drivers/index.js';
import { startIfStanding } from './fan-start.js';
import { Fan, flipped, modePath, runsByItself } from './fan.js';
import { raiseToKernelDemand } from './kernel-driven-fan.js';
import type { HandBackFacts, WritableFile } from './output-rules.js';

const MODE_PATIENCE_MS = 4000;

/** These say that the chip keeps the duty to itself, as it does in an automatic mode. */
const REFUSED_IN_THIS_MODE = ['EBUSY', 'EINVAL'];

/** Returns what it did, in words. */
export async function handBackFan(file: WritableFile, facts: HandBackFacts): Promise<string | undefined> {
  const fan = new Fan(file);
  if (file.isPlain) return handBackDutyAlone(fan, file, facts);

  const mode = fan.hasMode ? (facts.found.mode ?? fan.driver.automaticMode) : undefined;
  if (runsByItself(fan.driver, mode)) return giveToFirmware(fan, file, fan.dutyIn(facts.found.value), mode!);
  if (fan.hasMode && mode === undefined) {
    if (runsByItself(fan.driver, await fan.readMode())) return undefined;
    await fan.runAtFullSpeed();
    return 'full speed, because its first mode is not known';
  }

  const isOff = mode === 0 && fan.driver.modeZero === 'off';
  // An output that is switched off rests low, so an inverted fan on it may have been running.
  const heldWhileOff = driverNamed(file.driver).modeZero === 'off' ? 0 : fan.driver.fullDuty;
  const present = await fan.readDuty();
  const own = safeDuty(fan, present, isOff ? { ...facts, found: { value: String(heldWhileOff) } } : facts);
  await orFullSpeed(fan, fan.drive(own));
  const duty = await leaveTurning(fan, file, present, own, facts);
  if (mode === undefined || (isOff && duty > 0)) return `duty ${duty}`;
  if ((await fan.readMode()) !== mode) await fan.writeMode(mode);
  return `mode ${mode}, duty ${duty}`;
}

/** The duty goes first, while the fan still takes one. On some chips it is also where the firmware's curve starts. */
async function giveToFirmware(fan: Fan, file: WritableFile, duty: number | undefined, mode: number): Promise<string> {
  const dutyIsBack = duty !== undefined && (await succeeds(fan.writeDuty(duty)));
  const switching = fan.writeMode(mode);
  if (dutyIsBack && (await within(MODE_PATIENCE_MS, succeeds(switching))) === TIMED_OUT) {
    // The fan must not wait at its first duty for a write that may never end.
    await succeeds(writeInsistently(file.neighbours, file.writePath, flipped(file, fan.driver.fullDuty)));
    await orFullSpeed(fan, switching);
    await succeeds(fan.writeDuty(duty));
    await orFullSpeed(fan, fan.writeMode(mode));
  }
  await orFullSpeed(fan, switching);
  return dutyIsBack ? `mode ${mode}, duty ${duty}` : `mode ${mode}`;
}

/** For a config that writes the duty as a plain file, and perhaps the mode as another. */
async function handBackDutyAlone(fan: Fan, file: WritableFile, facts: HandBackFacts): Promise<string | undefined> {
  const mode = wholeInteger(facts.afterExit(modePath(file))) ?? (await fan.readMode());
  const first = wholeInteger(facts.found.value);
  if (runsByItself(fan.driver, mode) && (first !== undefined || runsByItself(fan.driver, await fan.readMode()))) {
    if (first === undefined) return undefined;
    await fan.writeDuty(first).catch((error: unknown) => {
      if (!REFUSED_IN_THIS_MODE.includes(errorCode(error) ?? '')) throw error;
    });
    return String(first);
  }
  const present = await fan.readDuty();
  const own = safeDuty(fan, present, facts);
  await fan.writeDuty(own);
  return String(await leaveTurning(fan, file, present, own, facts));
}

/** For a fan that has just gone from `before` to `own`. Returns the duty that it is left at. */
async function leaveTurning(
  fan: Fan,
  file: WritableFile,
  before: number | undefined,
  own: number,
  { afterExit, isSpunUp }: HandBackFacts,
): Promise<number> {
  const duty = await raiseToKernelDemand(fan, file, own, afterExit);
  if (isSpunUp || !(await startIfStanding(fan, file, before, duty))) return duty;
  // The kernel may have raised it during the push, and would not write again.
  return raiseToKernelDemand(fan, file, duty, afterExit);
}

/** For a fan that no firmware will drive: the most that it had at first, has now, or is wanted to have. */
function safeDuty(fan: Fan, present: number | undefined, { found, unapplied }: HandBackFacts): number {
  const { fullDuty } = fan.driver;
  const known = [fan.dutyIn(found.value), present].map((duty) => duty ?? fullDuty);
  return Math.min(fullDuty, Math.max(...known, wholeInteger(unapplied) ?? 0));
}

export async function orFullSpeed(fan: Fan, work: Promise<void>): Promise<void> {
  try {
    await work;
  } catch (error) {
    const isSafe = await succeeds(fan.runAtFullSpeed());
    const isBadCurve = fan.driver.checksCurve && errorCode(error) === 'EINVAL';
    const cause = `${causeOf(error)}${isBadCurve ? ", as it does while the chip's own curve does not ascend" : ''}`;
    throw new Error(`${cause}${isSafe ? ', so it is left at full speed' : ''}`, { cause: error });
  }
}
