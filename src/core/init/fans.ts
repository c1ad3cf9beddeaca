import { wholeInteger } from '../devices/attribute-io.js';
import { driverNamed } from '../devices/drivers/index.js';
import { type FanChannel, firmwareTakesBack, listFans } from '../devices/fan-channels.js';
import { PUMP_DUTY, soundsLikePump } from '../devices/pump-signs.js';
import type { Selector } from '../devices/location.js';
import type { Chip } from '../discovery/hwmon.js';
import type { Machine } from '../discovery/machine.js';
import type { Reader } from '../discovery/reader.js';
import { type FirmwareCurve, readFirmwareCurve } from './firmware-curve.js';
import type { ChangedAt } from './first-settings.js';
import type { LeftOut, Remarks } from './parts.js';
import { pwmSelector } from './selectors.js';
import { isGpuChip } from './sensors.js';

/** A fan that a config may drive. */
export interface FoundFan {
  chip: Chip;
  channel: string;
  selector: Selector;
  fullDuty: number;
  /** As it is without a daemon. */
  duty: number | null;
  hasFirmware: boolean;
  curve?: FirmwareCurve;
}

export interface FanSearch {
  reader: Reader;
  machine: Machine;
  changedAt: ChangedAt;
  /** The processor's temperature now. */
  celsius: number;
  /** Whether that comes from inside it. If not, nothing tells where on its curve the firmware would be. */
  seesProcessor: boolean;
}

type Refusal = Pick<LeftOut, 'reason' | 'remedy'>;

/** In °C. A chip slows its fans with a delay, so a duty may stem from a higher temperature than the present one. */
const RECENT_HEAT = 10;

/** The usual tachometer of an output. */
export const fanName = (channel: string) => channel.replace(/^pwm/, 'fan');

export function isBound({ zones }: Machine, coolingDevice: string): boolean {
  return zones.some(({ bindings }) => bindings.some(({ device }) => device === coolingDevice));
}

/** Why the whole chip is not for us. */
function chipRefusal(machine: Machine, chip: Chip): Refusal | undefined {
  if (isGpuChip(chip)) return { reason: "a graphics card's fan stays with its firmware" };
  const { coolingDeviceOfFan, hasPump } = driverNamed(chip.name);
  if (machine.coolingDevices.some(({ id, type }) => type === coolingDeviceOfFan && isBound(machine, id))) {
    return { reason: 'the kernel already drives it' };
  }
  const hasLiquid = hasPump ?? chip.temperatures.some(({ label }) => soundsLikePump(label ?? ''));
  return hasLiquid ? { reason: 'part of a liquid cooler, which follows its coolant' } : undefined;
}

/** The duty and the mode from before any daemon of ours took the fan. */
function firstSetting({ changedAt }: FanSearch, chip: Chip, channel: string) {
  const now = chip.pwms.find((pwm) => pwm.channel === channel);
  const found = changedAt(`${chip.path}/${channel}`)?.found;
  const foundMode = found?.mode ?? wholeInteger(changedAt(`${chip.path}/${channel}_enable`)?.found.value);
  const foundDuty = wholeInteger(found?.value);
  return { duty: foundDuty ?? now?.duty ?? null, mode: foundMode ?? now?.mode ?? null, foundDuty };
}

/** A header of the board may hold a fan, a pump or nothing. */
function headerRefusal({ chip, channel, duty, fullDuty, hasFirmware, curve }: FoundFan): Refusal | undefined {
  const tachometer = chip.fans.find((fan) => fan.channel === fanName(channel));
  if (soundsLikePump(tachometer?.label ?? '')) return { reason: 'a pump' };
  if (tachometer?.rpm === 0) return { reason: 'nothing turns there now (an empty header, or a fan at rest)' };
  const slowest = curve ? curve.dutyAt(0) : (duty ?? 0);
  if (slowest < fullDuty * PUMP_DUTY) return undefined;
  const remedy = hasFirmware && !curve ? 'If the machine was busy, run init again at idle.' : undefined;
  return { reason: 'found at or near full speed, as a pump would be', remedy };
}

async function examine(search: FanSearch, chip: Chip, { channel, obstacle }: FanChannel): Promise<FoundFan | Refusal> {
  const { reader, machine, celsius, seesProcessor } = search;
  const { sysfs } = reader;
  const refusal = chipRefusal(machine, chip) ?? obstacle;
  if (refusal) return refusal;
  const selector = pwmSelector(sysfs, chip, channel);
  if (!selector) return { reason: 'no name for it would outlast a reboot' };

  const driver = driverNamed(chip.name);
  const { duty, mode, foundDuty } = firstSetting(search, chip, channel);
  const hasFirmware = firmwareTakesBack(sysfs, { directory: chip.path, name: chip.name }, mode);
  const lacksMode = mode === null && sysfs.access(`${chip.path}/${channel}_enable`).exists;
  if (!hasFirmware && (duty === null || lacksMode)) {
    return { reason: 'its setting cannot be read, so it could not be handed back' };
  }
  if (mode === 0 && !hasFirmware && driver.modeZero === 'full speed') return { reason: 'set to run at full speed' };

  const isOff = mode === 0 && driver.modeZero === 'off';
  const fan: FoundFan = { chip, channel, selector, fullDuty: driver.fullDuty, duty: isOff ? 0 : duty, hasFirmware };
  if (driver.coolsProcessor ?? driver.alwaysReturnsToFirmware?.(sysfs, chip.path)) return fan;

  const curve = await readFirmwareCurve(reader, chip, channel, mode, foundDuty);
  // Near full speed with nothing in its curve to call for that, it is driven by something else.
  const isFast = duty !== null && duty >= fan.fullDuty * PUMP_DUTY;
  if (!isFast || (curve?.dutyAt(celsius + RECENT_HEAT) ?? 0) >= duty) fan.curve = curve;
  return headerRefusal(fan) ?? (seesProcessor || curve?.air ? fan : { ...fan, curve: undefined });
}

/** The fans that a config should drive. The others are noted with the reason. */
export async function findFans(search: FanSearch, remarks: Remarks): Promise<FoundFan[]> {
  const fans: FoundFan[] = [];
  for (const chip of search.machine.hwmon) {
    const owner = chip.name ?? chip.id;
    const channels = listFans(search.reader.sysfs, { directory: chip.path, name: chip.name });
    const outcomes = await Promise.all(channels.map((channel) => examine(search, chip, channel)));
    outcomes.forEach((outcome, index) => {
      if ('selector' in outcome) fans.push(outcome);
      else remarks.leftOut.push({ owner, name: channels[index]!.channel, ...outcome });
    });
    if (channels.length > 0) continue;
    for (const { channel } of chip.fans)
      remarks.leftOut.push({ owner, name: channel, reason: 'only a speed is shown' });
  }
  return fans;
}
