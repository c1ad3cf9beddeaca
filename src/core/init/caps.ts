import { wholeInteger } from '../devices/attribute-io.js';
import { driverNamed } from '../devices/drivers/index.js';
import { cpufreq, TURBO_SWITCHES } from '../devices/kinds/cpufreq.js';
import { devfreq } from '../devices/kinds/devfreq.js';
import { AUTO } from '../devices/output-rules.js';
import { type CpufreqPolicy, cpusName, uncappedKhz } from '../discovery/frequency.js';
import type { Machine } from '../discovery/machine.js';
import { isCapped } from '../discovery/throttling.js';
import { groupBy } from '../base/group-by.js';
import type { Sysfs } from '../system/sysfs.js';
import { isBound } from './fans.js';
import type { ChangedAt } from './first-settings.js';
import type { PlannedControl, Remarks } from './parts.js';
import { coolingSelector } from './selectors.js';

export interface CapSearch {
  sysfs: Sysfs;
  machine: Machine;
  changedAt: ChangedAt;
}

/** A frequency that can be capped, in its own unit. */
interface Clock {
  file: string;
  limit: number | null;
  lowest: number | null;
  top: number | null;
  table: number[];
}

export const CAP_LEVELS = 8;
/** Of the top frequency: the first level of a driver without a table, and the last level of any. */
const SHARE = { first: 0.93, last: 0.4 };
const FREQUENCY_STEP_KHZ = 100_000;
const COOLING_LEVELS = 3;

const GPU_DEVFREQ = /gpu|mali|kgsl-3d/i;
const CPU_THROTTLE = /^Processor$|cpufreq|^cpu-?\d/i;
const GPU_THROTTLE = /devfreq|gpu/i;
const NO_RANGE = 'no range of frequencies is reported';

function isThrottling({ coolingDevices }: Machine, types: RegExp): boolean {
  return coolingDevices.some(({ type, state }) => Boolean(state) && types.test(type ?? ''));
}

/** A cap that its owner has set. `isExplained` says that something else accounts for the limit in force. */
function ownCap({ file, limit, top }: Clock, changedAt: ChangedAt, isExplained: boolean): number | undefined {
  const changed = changedAt(file);
  const cap = changed ? wholeInteger(changed.onExit) : isExplained ? undefined : limit;
  return isCapped(cap ?? null, top) ? cap! : undefined;
}

/** The levels lie below `own`, or else below `ceiling`. */
function capLevels({ lowest, top, table }: Clock, own: number | undefined, ceiling = top) {
  const highest = own ?? ceiling;
  if (highest === null) return undefined;
  const rounded = (share: number) => Math.floor((highest * share) / FREQUENCY_STEP_KHZ) * FREQUENCY_STEP_KHZ;
  const steps = table.length > 0 ? table : [SHARE.last, SHARE.first].map((s) => Math.max(rounded(s), lowest ?? NaN));
  const lower = steps.filter((step) => step < highest);
  if (lower.length === 0) return undefined;
  const to = lower.findLast((step) => step <= highest * SHARE.last) ?? lower[0]!;
  return { idle: own ?? AUTO, from: lower.at(-1)!, to, onExit: own };
}

function capComment(subject: string, unit: string, own: number | undefined): string {
  const idle =
    own === undefined
      ? `"${AUTO}" is no cap.`
      : `Its cap of ${own} was taken to be yours, and is kept. If it was a passing one, write "${AUTO}" for it and drop on-exit.`;
  return `The highest frequency of ${subject}, in ${unit}. ${idle}`;
}

function isTurboOff(sysfs: Sysfs, { path }: CpufreqPolicy): boolean {
  return [{ path: `${path}/boost`, off: '0' }, ...TURBO_SWITCHES].some((each) => sysfs.label(each.path) === each.off);
}

/** With turbo off, some kernels keep the turbo frequency as the top and show the base frequency as the limit. */
function mayBeBaseFrequency(sysfs: Sysfs, policy: CpufreqPolicy): boolean {
  const { path, driver, maxKhz, hardwareMaxKhz, availableKhz } = policy;
  if (availableKhz.length > 0 || !isCapped(maxKhz, hardwareMaxKhz) || !isTurboOff(sysfs, policy)) return false;
  const read = (file: string | undefined) => file && wholeInteger(sysfs.label(`${path}/${file}`));
  const hasTopFallen = isCapped(hardwareMaxKhz, read(driverNamed(driver).turboFrequencyFile) || null);
  return !hasTopFallen && maxKhz === (read('base_frequency') ?? maxKhz);
}

function policyLevels({ sysfs, machine, changedAt }: CapSearch, policy: CpufreqPolicy) {
  const { path, maxKhz, hardwareMinKhz, availableKhz } = policy;
  const file = `${path}/scaling_max_freq`;
  const clock = { file, limit: maxKhz, lowest: hardwareMinKhz, top: uncappedKhz(policy), table: availableKhz };
  const isBase = mayBeBaseFrequency(sysfs, policy);
  const isFirmwares = maxKhz === wholeInteger(sysfs.label(`${path}/bios_limit`));
  const isPassing = isThrottling(machine, CPU_THROTTLE);
  const own = ownCap(clock, changedAt, isBase || isFirmwares || isPassing);
  // A level above that limit would cool nothing, or even raise a cap of the owner's.
  const belowLimit = isBase && !isPassing && !changedAt(file) ? capLevels(clock, own, maxKhz) : undefined;
  return belowLimit ?? capLevels(clock, own);
}

function noteTheMoment({ sysfs, machine, changedAt }: CapSearch, { notes }: Remarks): void {
  const policies = machine.cpufreq;
  if (policies.some((policy) => policy.availableKhz.length === 0 && isTurboOff(sysfs, policy))) {
    notes.add(
      'Turbo is off, which may lower the levels of the cap and hide a cap of your own. It stays free to return.',
    );
  }
  if (isThrottling(machine, CPU_THROTTLE)) {
    notes.add(
      'The kernel is slowing the processor, so a cap of your own cannot be seen. Run init again when it is cool.',
    );
  } else if (policies.some(({ path }) => changedAt(`${path}/scaling_max_freq`)?.onExit === 'restore')) {
    notes.add('The daemon has changed the frequency cap, so one that you had set before cannot be seen.');
  }
}

/** One control for each set of policies with the same levels: a server may have a hundred policies. */
export function cpufreqControls(search: CapSearch, remarks: Remarks): PlannedControl[] {
  const groups = [...groupBy(search.machine.cpufreq, (each) => JSON.stringify(policyLevels(search, each))).values()];
  const controls = groups.flatMap((group): PlannedControl[] => {
    const cpus = cpusName(group.flatMap((policy) => policy.cpus).sort((a, b) => a - b));
    const levels = policyLevels(search, group[0]!);
    if (!levels) {
      remarks.leftOut.push({ name: cpus, reason: NO_RANGE });
      return [];
    }
    const outputs = group.map(({ id, path }) => ({ name: id, selector: { type: cpufreq.type, path } }));
    const comment = capComment(cpus, 'kHz', levels.onExit);
    return [{ name: groups.length === 1 ? 'cpu' : cpus, comment, outputs, ...levels }];
  });
  if (controls.length > 0) noteTheMoment(search, remarks);
  return controls;
}

export function gpuControls({ machine, changedAt }: CapSearch, remarks: Remarks): PlannedControl[] {
  const clocks = machine.devfreq.filter(({ id }) => GPU_DEVFREQ.test(id) && !/bw|bus/i.test(id));
  return clocks.flatMap(({ id, path, maxHz, availableHz: table }) => {
    const clock = { file: `${path}/max_freq`, limit: maxHz, lowest: null, top: table.at(-1) ?? null, table };
    const levels = capLevels(clock, ownCap(clock, changedAt, isThrottling(machine, GPU_THROTTLE)));
    if (!levels) {
      remarks.leftOut.push({ name: id, reason: NO_RANGE });
      return [];
    }
    const outputs = [{ name: 'gpu-cap', selector: { type: devfreq.type, path } }];
    return [{ name: 'gpu', comment: capComment(id, 'Hz', levels.onExit), outputs, ...levels }];
  });
}

/** For a processor without usable cpufreq: the first cooling device that slows it and that the kernel leaves free. */
export function coolingControl({ sysfs, machine }: CapSearch): { control: PlannedControl; levels: number } | undefined {
  for (const device of machine.coolingDevices) {
    const { id, type, state, maxState } = device;
    const step = driverNamed(type).statesPerLevel;
    if (step === undefined || state === null || isBound(machine, id)) continue;
    const levels = Math.min(COOLING_LEVELS, Math.floor((maxState ?? 0) / step));
    const selector = coolingSelector(sysfs, device);
    if (!selector || levels < 1) continue;
    const comment = `The state of the cooling device ${type}, from 0 (no cooling) to ${maxState}.`;
    const outputs = [{ name: 'cpu-cooling', selector }];
    return { control: { name: 'cpu', comment, outputs, idle: AUTO, from: step, to: step * levels }, levels };
  }
  return undefined;
}
