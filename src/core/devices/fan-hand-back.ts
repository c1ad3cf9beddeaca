import { causeOf, errorCode } from '../errors.js';
import { readInteger, succeeds, wholeInteger, writeInsistently } from './attribute-io.js';
import { listCoolingDevices } from './classes.js';
import { driverNamed } from './drivers/index.js';
import { Fan, modePath, runsByItself } from './fan.js';
import { type SettingAfterExit, stateCalledFor } from './kernel-governors.js';
import type { HandBackFacts, SpecialFile, WritableFile } from './output-rules.js';

/** These say that the chip keeps the duty to itself, as it does in an automatic mode. */
const REFUSED_IN_THIS_MODE = ['EBUSY', 'EINVAL'];

/** Returns what it did, in words. */
export async function handBackFan(file: WritableFile, facts: HandBackFacts): Promise<string> {
  const fan = new Fan(file);
  if (file.isPlain) return handBackDutyAlone(fan, file, facts);

  const mode = fan.hasMode ? (facts.found.mode ?? fan.driver.automaticMode) : undefined;
  if (runsByItself(fan.driver, mode)) return giveToFirmware(fan, wholeInteger(facts.found.value), mode!);
  if (fan.hasMode && mode === undefined) {
    await fan.runAtFullSpeed();
    return 'full speed, because its first mode is not known';
  }

  const isOff = mode === 0 && fan.driver.modeZero === 'off';
  const own = await safeDuty(fan, isOff ? { ...facts, found: { value: '0' } } : facts);
  await orFullSpeed(fan, fan.drive(own));
  const duty = await raiseToKernelDemand(fan, file, own, facts.afterExit);
  if (mode === undefined || (isOff && duty > 0)) return `duty ${duty}`;
  if ((await fan.readMode()) !== mode) await fan.writeMode(mode);
  return `mode ${mode}, duty ${duty}`;
}

/** The duty goes first, while the fan still takes one. On some chips it is also where the firmware's curve starts. */
async function giveToFirmware(fan: Fan, duty: number | undefined, mode: number): Promise<string> {
  const dutyIsBack = duty !== undefined && (await succeeds(fan.writeDuty(duty)));
  await orFullSpeed(fan, fan.writeMode(mode));
  return dutyIsBack ? `mode ${mode}, duty ${duty}` : `mode ${mode}`;
}

/** For a config that writes the duty as a plain file, and perhaps the mode as another. */
async function handBackDutyAlone(fan: Fan, file: WritableFile, facts: HandBackFacts): Promise<string> {
  const mode = wholeInteger(facts.afterExit(modePath(file))) ?? (await fan.readMode());
  const first = wholeInteger(facts.found.value);
  if (first !== undefined && runsByItself(fan.driver, mode)) {
    await fan.writeDuty(first).catch((error: unknown) => {
      if (!REFUSED_IN_THIS_MODE.includes(errorCode(error) ?? '')) throw error;
    });
    return String(first);
  }
  const own = await safeDuty(fan, facts);
  await fan.writeDuty(own);
  return String(await raiseToKernelDemand(fan, file, own, facts.afterExit));
}

/** For a fan that no firmware will drive: the most that it had at first, has now, or is wanted to have. */
async function safeDuty(fan: Fan, { found, unapplied }: HandBackFacts): Promise<number> {
  const { fullDuty } = fan.driver;
  const known = [wholeInteger(found.value), await fan.readDuty()].map((duty) => duty ?? fullDuty);
  return Math.min(fullDuty, Math.max(...known, wholeInteger(unapplied) ?? 0));
}

async function orFullSpeed(fan: Fan, work: Promise<void>): Promise<void> {
  try {
    await work;
  } catch (error) {
    const isSafe = await succeeds(fan.runAtFullSpeed());
    throw new Error(`${causeOf(error)}${isSafe ? ', so it is left at full speed' : ''}`, { cause: error });
  }
}

/** The cooling devices through which the kernel drives fans of this kind, with the states that it calls for. */
async function kernelStates({ driver, neighbours }: WritableFile, afterExit?: SettingAfterExit) {
  const type = driverNamed(driver).coolingDeviceOfFan;
  const devices = type === undefined ? [] : listCoolingDevices(neighbours).filter(({ name }) => name === type);
  return Promise.all(
    devices.map(async ({ directory }) => {
      const maxState = (await readInteger(neighbours, `${directory}/max_state`)) ?? 1;
      return {
        directory,
        maxState,
        state: await stateCalledFor(neighbours, { directory, maxState, isFan: true }, afterExit),
      };
    }),
  );
}

/** The duty of each state is not shown, so this errs a state high. */
function dutyFor(states: { state: number; maxState: number }[], { driver }: WritableFile): number {
  const shares = states.map(({ state, maxState }) => state && (state + 1) / (maxState + 1));
  return Math.ceil(Math.max(0, ...shares) * driverNamed(driver).fullDuty);
}

/** The least duty that the kernel's governors call for. */
export async function kernelDuty(file: WritableFile): Promise<number> {
  return dutyFor(await kernelStates(file), file);
}

/** Returns the duty that the fan is left at, which was `duty`. */
async function raiseToKernelDemand(
  fan: Fan,
  file: WritableFile,
  duty: number,
  afterExit: SettingAfterExit,
): Promise<number> {
  if (duty >= fan.driver.fullDuty) return duty;
  const states = (await kernelStates(file, afterExit)).filter(({ state }) => state > 0);
  const needed = dutyFor(states, file);
  if (needed > duty) await fan.writeDuty(needed);
  // The cooling device's state follows the duty, and so shows whether that estimate was high enough.
  for (const { directory, state } of states) {
    const present = await readInteger(file.neighbours, `${directory}/cur_state`);
    if (present !== undefined && present < state)
      await writeInsistently(file.neighbours, `${directory}/cur_state`, state);
  }
  return Math.max(duty, needed);
}

/** A `pwmN_enable` that a config writes as a plain file. */
export const FAN_MODE_FILE: SpecialFile = {
  paths: /\/pwm\d+_enable$/,
  isSwitch: true,
  async handBack(file, { found }) {
    const dutyPath = file.writePath.replace(/_enable$/, '');
    const fan = new Fan({ ...file, readPath: dutyPath, writePath: dutyPath });
    const mode = wholeInteger(found.value) ?? fan.driver.automaticMode;
    if (mode === undefined) {
      await fan.runAtFullSpeed();
      return 'full speed, because its first mode is not known';
    }
    if (mode === 0 && fan.driver.modeZero === 'off' && (await fan.readDuty()) !== 0) return undefined;
    await orFullSpeed(fan, fan.writeMode(mode));
    return String(mode);
  },
};
