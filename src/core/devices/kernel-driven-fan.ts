import { readInteger, writeInsistently } from './attribute-io.js';
import { listCoolingDevices } from './classes.js';
import { driverNamed } from './drivers/index.js';
import { Fan } from './fan.js';
import { governingZones, maxStateOf, type SettingAfterExit, stateCalledFor } from './kernel-governors.js';
import type { WritableFile } from './output-rules.js';

/** The cooling devices through which the kernel drives fans of this kind, with the states that it calls for. */
async function kernelStates({ driver, neighbours }: WritableFile, afterExit?: SettingAfterExit) {
  const type = driverNamed(driver).coolingDeviceOfFan;
  const devices = type === undefined ? [] : listCoolingDevices(neighbours).filter(({ name }) => name === type);
  return Promise.all(
    devices.map(async ({ directory }) => {
      const state = await stateCalledFor(neighbours, { directory, isFan: true }, afterExit);
      return { directory, state, maxState: state && (await maxStateOf(neighbours, directory)) };
    }),
  );
}

/** The duty of each state is not shown, so this errs a state high. */
function dutyFor(states: { state: number; maxState: number }[], { driver }: WritableFile): number {
  const shares = states.map(({ state, maxState }) => state && (state + 1) / (maxState + 1));
  return Math.ceil(Math.max(0, ...shares) * driverNamed(driver).fullDuty);
}

/** Whether a zone is bound to a cooling device that drives such a fan. */
export function isKernelDriven({ driver, sysfs }: WritableFile): boolean {
  const type = driverNamed(driver).coolingDeviceOfFan;
  return (
    type !== undefined && [...governingZones(sysfs).keys()].some((device) => sysfs.label(`${device}/type`) === type)
  );
}

/** The least duty that the kernel's governors call for. */
export async function kernelDuty(file: WritableFile): Promise<number> {
  return dutyFor(await kernelStates(file), file);
}

/** Returns the duty that the fan is left at, which was `duty`. */
export async function raiseToKernelDemand(
  fan: Fan,
  file: WritableFile,
  duty: number,
  afterExit: SettingAfterExit,
): Promise<number> {
  if (duty >= fan.driver.fullDuty) return duty;
  const states = (await kernelStates(file, afterExit)).filter(({ state }) => state > 0);
  const needed = dutyFor(states, file);
  if (needed > duty) await fan.writeDuty(needed);
  // The cooling device's state follows the duty, and so shows whether that estimate was high enough. The driver takes
  // a higher duty for a higher state, so for an inverted fan it shows nothing.
  for (const { directory, state } of file.isInverted ? [] : states) {
    const present = await readInteger(file.neighbours, `${directory}/cur_state`);
    if (present !== undefined && present < state)
      await writeInsistently(file.neighbours, `${directory}/cur_state`, state);
  }
  return Math.max(duty, needed);
}
