import type { Driver } from '../devices/driver.js';
import { driverNamed } from '../devices/drivers/index.js';
import type { Unit } from '../devices/kind.js';
import type { Selector } from '../devices/location.js';
import { type Chip, temperatureLimits } from '../discovery/hwmon.js';
import { isProtective, type Limit } from '../discovery/temperature.js';
import { type Zone, zoneLimits } from '../discovery/thermal.js';
import type { Sysfs } from '../system/sysfs.js';
import { inputSelector, zoneSelector } from './selectors.js';

/** A temperature that a config could watch. */
export interface PlannedSensor {
  /** A zone's type, or a chip's name and the input's label or channel, with a colon between them. */
  title: string;
  selector: Selector;
  unit: Unit;
  /** Where the hottest threshold goes. */
  topCelsius: number;
  /** The hardware's limit that decided `topCelsius`, if one did. */
  limit?: Limit;
}

/** Inputs with nothing behind them read 0, -128, 127 or the like. */
const PLAUSIBLE_CELSIUS = { min: 1, max: 120 };
/** Safe for any processor, and below the 80 °C at which a Raspberry Pi's firmware steps in. */
const DEFAULT_TOP = 78;
/** A chip's limit above this is a register's reset value. */
const HIGHEST_BELIEVABLE_LIMIT = 115;
/** Passive trips below this only tell a governor to start watching. */
const LOWEST_SOFT_LIMIT = 55;
const SOFT_LIMITS = ['passive', 'max'];
/** Degrees to stay below a limit at which the hardware slows down, and below one at which it powers off. */
const MARGIN = { soft: 3, hard: 10 };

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

/** The titles that stand for the processor, the surest first. Only the first test that passes anything is used. */
const PROCESSOR_TITLES: TitleTest[] = [
  byDriver('package'),
  byDriver('part'),
  matching(/^[^:]*(cpu|soc|x86_pkg_temp|tsens|bcm2835|cluster|core|package)[^:]*(:temp1)?$/i),
  (title) => /:CPU/i.test(title) || byDriver('nearby')(title),
  matching(/^acpitz$/),
  matching(/^[^:]+$/),
  matching(/:(temp1|SYSTIN)$/),
];

export function isGpuChip({ name }: Chip): boolean {
  return driverNamed(name).isGpu === true;
}

function isPlausible(celsius: number | null): celsius is number {
  return celsius !== null && celsius >= PLAUSIBLE_CELSIUS.min && celsius <= PLAUSIBLE_CELSIUS.max;
}

/** The threshold that keeps a margin from every limit that can be believed, and is at most `ceiling`. */
function topBelow(limits: Limit[], celsius: number, ceiling: number): Pick<PlannedSensor, 'topCelsius' | 'limit'> {
  const tops = limits.filter(isProtective).flatMap((limit) => {
    const isSoft = SOFT_LIMITS.includes(limit.type);
    // A running machine is not above the point at which it powers off, unless firmware has that point wrong.
    const believable = isSoft
      ? limit.celsius >= LOWEST_SOFT_LIMIT
      : limit.celsius > Math.min(celsius, LOWEST_SOFT_LIMIT);
    return believable ? [{ topCelsius: Math.floor(limit.celsius - (isSoft ? MARGIN.soft : MARGIN.hard)), limit }] : [];
  });
  const [lowest] = tops.sort((a, b) => a.topCelsius - b.topCelsius);
  return lowest && lowest.topCelsius <= ceiling ? lowest : { topCelsius: DEFAULT_TOP };
}

export function zoneSensors(sysfs: Sysfs, zones: Zone[]): PlannedSensor[] {
  return zones.flatMap((zone) => {
    if (zone.type === null || !isPlausible(zone.celsius)) return [];
    const top = topBelow(zoneLimits(zone), zone.celsius, DEFAULT_TOP);
    return [{ title: zone.type, selector: zoneSelector(sysfs, zone), unit: zone.unit, ...top }];
  });
}

export function chipSensors(sysfs: Sysfs, chip: Chip): PlannedSensor[] {
  return chip.temperatures.flatMap((input) => {
    const selector = inputSelector(sysfs, chip, input);
    if (!selector || !isPlausible(input.celsius)) return [];
    const top = topBelow(temperatureLimits(input), input.celsius, HIGHEST_BELIEVABLE_LIMIT - MARGIN.hard);
    return [{ title: `${chip.name}:${input.label ?? input.channel}`, selector, unit: 'mC' as const, ...top }];
  });
}

export function processorSensors(sysfs: Sysfs, zones: Zone[], chips: Chip[]): PlannedSensor[] {
  const ownChips = chips.filter((chip) => chip.mirrors.length === 0 && !isGpuChip(chip));
  const candidates = [...zoneSensors(sysfs, zones), ...ownChips.flatMap((chip) => chipSensors(sysfs, chip))].filter(
    ({ title }) => !NOT_THE_PROCESSOR.test(title),
  );
  const groups = PROCESSOR_TITLES.map((passes) => candidates.filter(({ title }) => passes(title)));
  return groups.find((group) => group.length > 0) ?? [];
}
