import { driverNamed } from '../devices/drivers/index.js';
import { cpufreq } from '../devices/kinds/cpufreq.js';
import { devfreq } from '../devices/kinds/devfreq.js';
import type { Selector } from '../devices/location.js';
import { type CpufreqPolicy, cpusName, type Devfreq } from '../discovery/frequency.js';
import type { Chip, Pwm } from '../discovery/hwmon.js';
import type { Machine } from '../discovery/machine.js';
import type { CoolingDevice } from '../discovery/thermal.js';
import { groupBy } from '../group-by.js';
import type { Sysfs } from '../system/sysfs.js';
import { coolingSelector, pwmSelector } from './selectors.js';

export interface PlannedControl {
  name: string;
  kind: 'fan' | 'throttle';
  comment: string;
  /** They all get the same value. */
  outputs: { name: string; selector: Selector }[];
  /** By level, from 0. */
  values: number[];
}

/** A device that could be controlled, and why it is not. */
export interface LeftAlone {
  name: string;
  reason: string;
}

/** Of the top frequency, at levels 1 and up. */
const THROTTLE_SHARES = [0.85, 0.7, 0.5];
export const THROTTLE_LEVELS = THROTTLE_SHARES.length;
export const FAN_LEVELS = 4;
/** For drivers without a table. */
const FREQUENCY_STEP_KHZ = 100_000;

/** Shares of full speed: the least for a fan whose job is known, and for any other. */
const LEAST_DUTY = { known: 0.4, unknown: 0.5 };
/** An unknown output that already runs faster than this may be a pump. */
const PUMP_DUTY = 0.85;

/** Level 0 is `top`, and each further level a lower entry of the table, for as long as there is one. */
function frequencyLevels(top: number, table: number[]): number[] {
  const values = [top];
  for (const share of THROTTLE_SHARES) {
    const lower = table.filter((frequency) => frequency < values.at(-1)!);
    const value = lower.findLast((frequency) => frequency <= top * share) ?? lower[0];
    if (value !== undefined) values.push(value);
  }
  return values;
}

function policyLevels({ availableKhz, hardwareMinKhz, hardwareMaxKhz }: CpufreqPolicy): number[] {
  const top = hardwareMaxKhz ?? availableKhz.at(-1);
  if (top === undefined) return [];
  if (availableKhz.length > 0 || hardwareMinKhz === null) return frequencyLevels(top, availableKhz);
  const steps = THROTTLE_SHARES.map((share) => Math.floor((top * share) / FREQUENCY_STEP_KHZ) * FREQUENCY_STEP_KHZ);
  return frequencyLevels(top, steps.map((step) => Math.max(step, hardwareMinKhz)).reverse());
}

/** One control for each set of policies with the same levels: a server may have a hundred policies. */
export function cpufreqControls(policies: CpufreqPolicy[]): (PlannedControl | LeftAlone)[] {
  const groups = [...groupBy(policies, (policy) => policyLevels(policy).join()).values()];
  return groups.map((group) => {
    const cpus = cpusName(group.flatMap((policy) => policy.cpus).sort((a, b) => a - b));
    const values = policyLevels(group[0]!);
    if (values.length < 2) return { name: cpus, reason: 'no range of frequencies is reported' };
    return {
      name: groups.length === 1 ? 'cpu' : cpus,
      kind: 'throttle',
      comment: `The highest frequency of ${cpus}, in kHz. Level "off" is no cap.`,
      outputs: group.map(({ id, path }) => ({ name: `${id}-cap`, selector: { type: cpufreq.type, path } })),
      values,
    };
  });
}

export function devfreqControl({ id, path, availableHz }: Devfreq): PlannedControl | LeftAlone {
  if (availableHz.length < 2) return { name: id, reason: 'no range of frequencies is reported' };
  return {
    name: 'gpu',
    kind: 'throttle',
    comment: `The highest frequency of ${id}, in Hz. Level "off" is no cap.`,
    outputs: [{ name: 'gpu-cap', selector: { type: devfreq.type, path } }],
    values: frequencyLevels(availableHz.at(-1)!, availableHz),
  };
}

function isBound({ zones }: Machine, { id }: CoolingDevice): boolean {
  return zones.some(({ bindings }) => bindings.some(({ device }) => device === id));
}

/** For a processor without usable cpufreq: the first cooling device that slows it and that the kernel leaves free. */
export function coolingControls(sysfs: Sysfs, machine: Machine): PlannedControl[] {
  const controls = machine.coolingDevices.flatMap((device): PlannedControl[] => {
    const { type, state, maxState } = device;
    const step = driverNamed(type).statesPerLevel;
    if (step === undefined) return [];
    const values = Array.from({ length: THROTTLE_LEVELS + 1 }, (_, level) => level * step).filter(
      (value) => value <= (maxState ?? 0),
    );
    const selector = coolingSelector(sysfs, device);
    if (!selector || state === null || values.length < 2 || isBound(machine, device)) return [];
    const comment = `The state of the cooling device ${type}, from 0 (no cooling) to ${maxState}.`;
    return [{ name: 'cpu', kind: 'throttle', comment, outputs: [{ name: 'cpu-cooling', selector }], values }];
  });
  return controls.slice(0, 1);
}

function obstacleTo(sysfs: Sysfs, machine: Machine, chip: Chip, pwm: Pwm): string | undefined {
  const file = `${chip.path}/${pwm.channel}`;
  if (!sysfs.access(file).writable) return 'it is read-only';
  if (pwm.duty === null || (pwm.mode === null && sysfs.access(`${file}_enable`).exists)) {
    return 'its setting cannot be read, so it could not be handed back';
  }
  const { fanControlOption: needed, coolingDeviceOfFan } = driverNamed(chip.name);
  if (needed && sysfs.label(needed.file) === 'N')
    return `the module ${needed.module} needs the option ${needed.option}`;
  const kernelDrivesIt = machine.coolingDevices.some(
    (each) => each.type === coolingDeviceOfFan && isBound(machine, each),
  );
  return kernelDrivesIt ? 'the kernel already drives it' : undefined;
}

/** No level stops the fan. One whose job is unknown also never runs slower than it was found. */
export function fanControl(sysfs: Sysfs, machine: Machine, chip: Chip, pwm: Pwm): PlannedControl | LeftAlone {
  const title = `${chip.name ?? chip.id} ${pwm.channel}`;
  const selector = pwmSelector(sysfs, chip, pwm.channel);
  const reason = obstacleTo(sysfs, machine, chip, pwm);
  if (!selector || reason) return { name: title, reason: reason ?? 'it has no name that would outlast a reboot' };

  const { isGpu, coolsProcessor, fanControlOption: needed } = driverNamed(chip.name);
  const isKnown = isGpu ?? coolsProcessor;
  const full = Math.min(pwm.fullDuty, pwm.maxDuty || Infinity);
  const floor = isKnown ? pwm.fullDuty * LEAST_DUTY.known : Math.max(pwm.fullDuty * LEAST_DUTY.unknown, pwm.duty ?? 0);
  const least = Math.ceil(Math.max(floor, pwm.minDuty ?? 0));
  if (least > full * PUMP_DUTY) return { name: title, reason: 'it runs at or near full speed, and may have to' };

  const caution = isKnown
    ? 'No level stops it, since nothing says at which duty it would start again.'
    : 'Nothing says what it cools, so it never runs slower than it was found. If it cools disks, let them vote too.';
  const option = needed ? ` It needs the ${needed.module} option ${needed.option}.` : '';
  return {
    name: isKnown && chip.pwms.length === 1 ? `${isGpu ? 'gpu-' : ''}fan` : `fan-${pwm.channel}`,
    kind: 'fan',
    comment: `The duty of ${title}, out of ${pwm.fullDuty}. The daemon takes the fan over, and hands it back when it stops. ${caution}${option}`,
    outputs: [{ name: title, selector }],
    values: Array.from({ length: FAN_LEVELS + 1 }, (_, level) =>
      Math.round(least + ((full - least) * level) / FAN_LEVELS),
    ),
  };
}
