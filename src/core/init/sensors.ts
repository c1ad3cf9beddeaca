import type { Driver } from '../devices/driver.js';
import { driverNamed } from '../devices/drivers/index.js';
import { type Chip, temperatureLimits } from '../discovery/hwmon.js';
import type { Machine } from '../discovery/machine.js';
import type { Limit } from '../discovery/temperature.js';
import { type Zone, zoneLimits } from '../discovery/thermal.js';
import type { Sysfs } from '../system/sysfs.js';
import type { PlannedSensor } from './parts.js';
import { inputSelector, zoneSelector } from './selectors.js';

/** A sensor that works, with what was read of it. */
export interface FoundSensor extends PlannedSensor {
  celsius: number;
  limits: Limit[];
  driver: Driver;
  zone?: Zone;
}

/** Inputs with nothing behind them read 0, -128, 127 or the like. */
export const PLAUSIBLE_CELSIUS = { min: 1, max: 125 };

const NOT_THE_PROCESSOR =
  /gpu|bat|bms|bcl|charg|usb|wifi|wlan|_phy|^ath\d|nvme|drivetemp|ddr|spd5118|jc42|pch|skin|pa_therm|low[fc]$|^socd?$|^INT3400/i;

type TitleTest = (title: string) => boolean;

const matching =
  (pattern: RegExp): TitleTest =>
  (title) =>
    pattern.test(title);

const byDriver =
  (role: keyof NonNullable<Driver['processorInputs']>): TitleTest =>
  (title) => {
    const [, chip, input = ''] = /^([^:]*):(.*)$/s.exec(title) ?? [];
    return driverNamed(chip).processorInputs?.[role]?.test(input) ?? false;
  };

const INSIDE_PROCESSOR: TitleTest[] = [
  byDriver('package'),
  byDriver('part'),
  matching(/^[^:]*(cpu|soc|x86_pkg_temp|tsens|bcm2835|cluster|core|package)[^:]*(:temp1)?$/i),
];
/** The titles that stand for the processor, the surest first. Only the first test that passes anything is used. */
const PROCESSOR_TITLES: TitleTest[] = [
  ...INSIDE_PROCESSOR,
  (title) => /:CPU/i.test(title) || byDriver('nearby')(title),
];
/** For want of those. */
const STAND_INS = [/^acpitz$/, /^[^:]+$/, /:(temp1|SYSTIN)$/].map(matching);

export function namesProcessor(title: string): boolean {
  return !NOT_THE_PROCESSOR.test(title) && PROCESSOR_TITLES.some((passes) => passes(title));
}

/** Any other sensor may read far less than the processor's temperature. */
export function isInsideProcessor({ title }: PlannedSensor): boolean {
  return INSIDE_PROCESSOR.some((passes) => passes(title));
}

export function isGpuChip({ name }: Chip): boolean {
  return driverNamed(name).isGpu === true;
}

export function isPlausible(celsius: number | null): celsius is number {
  return celsius !== null && celsius >= PLAUSIBLE_CELSIUS.min && celsius <= PLAUSIBLE_CELSIUS.max;
}

export const placeOf = ({ path }: Chip, channel: string) => `${path}/${channel}`;

function zoneSensors(sysfs: Sysfs, zones: Zone[]): FoundSensor[] {
  return zones.flatMap((zone) => {
    const { type, path, unit, celsius } = zone;
    if (type === null || !isPlausible(celsius)) return [];
    const selector = zoneSelector(sysfs, zone);
    const limits = zoneLimits(zone);
    return [{ title: type, place: path, selector, unit, celsius, limits, driver: driverNamed(type), zone }];
  });
}

export function chipSensors(sysfs: Sysfs, chip: Chip): FoundSensor[] {
  return chip.temperatures.flatMap((input): FoundSensor[] => {
    const { label, channel, celsius } = input;
    const selector = inputSelector(sysfs, chip, input);
    if (!selector || !isPlausible(celsius)) return [];
    const [title, place] = [`${chip.name}:${label ?? channel}`, placeOf(chip, channel)];
    const limits = temperatureLimits(input);
    return [{ title, place, selector, unit: 'mC', celsius, limits, driver: driverNamed(chip.name) }];
  });
}

export function processorSensors(sysfs: Sysfs, { zones, hwmon }: Machine): FoundSensor[] {
  const ownChips = hwmon.filter((chip) => chip.mirrors.length === 0 && !isGpuChip(chip));
  const candidates = [...zoneSensors(sysfs, zones), ...ownChips.flatMap((chip) => chipSensors(sysfs, chip))].filter(
    ({ title }) => !NOT_THE_PROCESSOR.test(title),
  );
  const groups = [...PROCESSOR_TITLES, ...STAND_INS].map((passes) => candidates.filter(({ title }) => passes(title)));
  return groups.find((group) => group.length > 0) ?? [];
}

/** Those of a GPU that is part of the processor's chip, as in a phone. */
export function gpuZoneSensors(sysfs: Sysfs, { zones }: Machine): FoundSensor[] {
  return zoneSensors(sysfs, zones).filter(({ title }) => /gpu/i.test(title) && !/low[fc]$/.test(title));
}
