import { systemError } from '../../system/sysfs.js';
import { leadingInteger } from '../../text/numbers.js';
import { readIfPossible, readInteger, wholeInteger, writeInsistently } from '../attribute-io.js';
import { listCoolingDevices } from '../classes.js';
import { coolingRoleOf } from '../cooling-roles.js';
import { driverNamed } from '../drivers/index.js';
import {
  coolsActively,
  governingZones,
  maxStateOf,
  type SettingAfterExit,
  stateCalledFor,
} from '../kernel-governors.js';
import { directoryForName } from '../impossible-names.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, inThermalDirectory, selectDevice, type Selector } from '../location.js';
import { clampedValue, type HandBackFacts, joinPath, type WritableFile } from '../output-rules.js';
import { TEXT } from '../schema-parts.js';

/** It has a `path`, or else the device's type. */
type CoolingSelector = Selector & { coolingType?: string };

const directoryOf = (path = '') => path.replace(/\/cur_state$/, '');

function kernelDemand({ neighbours, directory, driver }: WritableFile, afterExit?: SettingAfterExit) {
  return stateCalledFor(neighbours, { directory, isFan: coolingRoleOf(driver) === 'fan' }, afterExit);
}

/** The state to leave where no governor asks for more. */
async function restingState(
  { sysfs, neighbours, directory, writePath, driver }: WritableFile,
  facts: HandBackFacts,
): Promise<number> {
  const role = coolingRoleOf(driver);
  // What a throttle was found at may have been passing.
  if (role === 'throttle') return 0;
  const first = wholeInteger(facts.found.value) ?? wholeInteger(facts.idleValues.at(-1)) ?? 0;
  if (role === 'other' && !(await coolsActively(neighbours, directory))) return first;
  const highest = (await readInteger(sysfs, `${directory}/max_state`)) ?? Infinity;
  const present = (await readInteger(sysfs, writePath)) ?? highest;
  if (present === Infinity) throw systemError('ENODATA');
  return Math.min(highest, Math.max(first, present, wholeInteger(facts.unapplied) ?? 0));
}

const HAND_BACK_IN_WORDS = {
  throttle: 'goes to state 0',
  fan: 'keeps the higher of its first and its last state',
  other: 'gets back its first state (a throttle gets 0, and a fan keeps its last if that is higher)',
};

/** A cooling device of the kernel's thermal framework: a fan or a throttle, with states from 0. */
export const coolingDevice: DeviceKind<CoolingSelector> = {
  type: 'cooling-device',
  role: 'device',
  schema: {
    properties: { '@device': TEXT },
    if: { not: { required: ['@device'] } },
    then: { description: 'a "device" attribute, or a path between its tags', required: ['#text'] },
  },
  whyImpossible: ({ coolingType = '' }) => directoryForName(coolingType, 'type'),
  ambiguityHint: 'Name one by its path',
  read({ text }, element) {
    const device = text('device');
    return device === undefined || device.startsWith('/') ? { path: device ?? element.text } : { coolingType: device };
  },
  locate(sysfs, { path, coolingType }) {
    if (coolingType === undefined) return inThermalDirectory(sysfs, directoryOf(path), 'cur_state', 'cur_state');
    const devices = listCoolingDevices(sysfs);
    return selectDevice(sysfs, devices, 'cooling device of type', coolingType, undefined, ({ directory }) => [
      inDirectory(directory, 'cur_state', 'cur_state'),
    ]);
  },
  output: {
    quantity: {
      name: 'cooling-state',
      files: /\/cur_state$/,
      cooling: (state) => state,
      readLimits: async ({ directory, driver }, read) => ({
        driver: driver ?? (await read(`${directory}/type`)),
        highest: leadingInteger(await read(`${directory}/max_state`)),
      }),
    },
    mostCoolingStands: true,
    fileKey: ({ path, coolingType }) => coolingType ?? joinPath(directoryOf(path), 'cur_state'),
    driverIn: ({ coolingType }) => coolingType,
    async find({ sysfs, writePath }) {
      const value = await readIfPossible(sysfs, writePath);
      // A device that is off may read -1.
      return { value: value === '-1' ? '0' : value };
    },
    async write({ sysfs, directory, writePath }, wanted) {
      const highest = await readInteger(sysfs, `${directory}/max_state`);
      const state = clampedValue(wanted, highest);
      if (highest === 0 && Number(wanted) !== 0)
        throw systemError('ERANGE', 'it has no cooling states (max_state is 0)');
      await writeInsistently(sysfs, writePath, state);
      return state;
    },
    explains: ({ driver }, asked, shown) => !driverNamed(driver).showsExactState && (shown > 0 || asked <= 0),
    hasOtherWriters: ({ driver }) => driverNamed(driver).showsExactState,
    // While a zone cannot be read, the daemon's own sensors decide.
    kernelDemand: async (file) => (await kernelDemand(file)) || 0,
    async fullSpeedIfUndriven({ sysfs, directory, driver }) {
      const isGoverned = governingZones(sysfs).has(sysfs.realPath(directory) ?? directory);
      return coolingRoleOf(driver) === 'fan' && !isGoverned ? maxStateOf(sysfs, directory) : undefined;
    },
    handBackInWords: ({ coolingType }: CoolingSelector) =>
      `${HAND_BACK_IN_WORDS[coolingRoleOf(coolingType)]}, unless the kernel asks for more`,
    async handBack(file, facts) {
      const [resting, demand] = [await restingState(file, facts), await kernelDemand(file, facts.afterExit)];
      // Releasing it might take away the kernel's cooling, and leaving it for good might cripple a cold machine.
      if (Number.isNaN(demand) && !(Number(await readInteger(file.sysfs, file.writePath)) <= resting)) {
        throw new Error('a zone that governs it cannot be read');
      }
      const state = Math.max(resting, demand || 0);
      await writeInsistently(file.sysfs, file.writePath, state);
      return String(state);
    },
  },
};
