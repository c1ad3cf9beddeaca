import { driverNamed } from '../devices/drivers/index.js';
import type { Machine } from '../discovery/machine.js';
import type { Zone } from '../discovery/thermal.js';
import type { FoundSensor } from './sensors.js';

/** What keeps a chip from overheating without us, and so where a config should step in. Temperatures are in °C. */
export interface Protection {
  by: 'itself' | 'kernel' | 'nothing';
  /** Where it starts to be slowed, by whatever does that. */
  slowedAt: number;
  /** The temperature that our own cap holds. */
  limit: number;
  /** How much more than our sensor its own controls, and the board's, take its temperature to be. */
  offset?: number;
}

/** Safe for any processor. */
const DEFAULT_LIMIT = 80;
/** How far below our own limit it counts as slowed, so that fans come first: alone, and behind another protection. */
const FAN_LEAD = { alone: 5, backstop: 2 };
/** A limit above this is a register's reset value. */
const HIGHEST_BELIEVABLE_LIMIT = 115;
/** Passive trips below this only tell a governor to start watching. */
const LOWEST_SOFT_LIMIT = 55;
const SOFT_LIMITS = ['passive', 'max'];
const HARD_LIMITS = ['critical', 'hot', 'crit', 'emergency'];
/** How far our limit stays below one at which the machine powers off: alone, and behind another protection. */
const HARD_MARGIN = { alone: 15, backstop: 5 };
/** How far a backstop is above the other protection. A processor may sit at its limit, and a zone swings around its trip. */
const BACKSTOP_ABOVE = { itself: 3, kernel: 10 };
/** Two inputs that differ by less were only read at different moments. */
const SMALLEST_OFFSET = 8;

const isBelievable = (celsius: number) => celsius >= LOWEST_SOFT_LIMIT && celsius <= HIGHEST_BELIEVABLE_LIMIT;

function limitsOf(sensors: FoundSensor[], types: string[]): number[] {
  return sensors.flatMap(({ limits }) => limits.filter(({ type }) => types.includes(type)).map((each) => each.celsius));
}

/** A running machine is not above the point at which it powers off, unless firmware has that point wrong. */
function powerOffPoint(sensors: FoundSensor[]): number {
  const points = sensors.flatMap((sensor) =>
    limitsOf([sensor], HARD_LIMITS).filter((limit) => limit > Math.min(sensor.celsius, LOWEST_SOFT_LIMIT)),
  );
  return Math.min(...points);
}

/** The passive trips at which a governor of the kernel's acts. */
function governedTrips({ mode, policy, trips, bindings }: Zone): number[] {
  if (mode === 'disabled' || policy === 'user_space') return [];
  return trips
    .filter(({ index, type }) => type === 'passive' && bindings.some(({ trip }) => trip === index))
    .flatMap(({ celsius }) => (celsius !== null && isBelievable(celsius) ? [celsius] : []));
}

/** `slowedAt` is where the other protection begins, and `wanted` is our limit unless that is too near a power-off. */
function backstop(slowedAt: number, wanted: number, powerOff: number): Pick<Protection, 'slowedAt' | 'limit'> {
  const limit = Math.floor(Math.min(wanted, powerOff - HARD_MARGIN.backstop));
  return { slowedAt: Math.floor(Math.min(slowedAt, limit - FAN_LEAD.backstop)), limit };
}

/** A few Ryzens are limited by an input that reads a fixed amount above the one that we watch. */
function controlOffset({ hwmon }: Machine, { place, celsius, driver }: FoundSensor): number {
  const inputs = hwmon.find(({ path }) => place.startsWith(`${path}/`))?.temperatures ?? [];
  const control = inputs.find(({ label }) => driver.processorInputs?.part?.test(label ?? ''));
  const offset = Math.round((control?.celsius ?? celsius) - celsius);
  return offset < SMALLEST_OFFSET ? 0 : offset;
}

function ownProtection(machine: Machine, sensors: FoundSensor[]): Protection | undefined {
  const others = [...machine.hwmon.map(({ name }) => name), ...machine.cpufreq.map(({ driver }) => driver)];
  const direct = sensors[0]!.driver.protectsItself;
  const known = direct ?? others.map((name) => driverNamed(name).protectsItself).find(Boolean);
  if (!known) return undefined;

  const shown = direct ? limitsOf(sensors, ['crit']).filter(isBelievable) : [];
  const offset = direct && limitsOf(sensors, ['crit']).length === 0 ? controlOffset(machine, sensors[0]!) : 0;
  const [usual, highest] = [known.usualCelsius, known.highestCelsius].map((celsius) =>
    Math.floor(shown.length > 0 ? Math.min(...shown) : celsius - offset),
  );
  const powerOff = direct ? Infinity : powerOffPoint(sensors);
  return { by: 'itself', ...backstop(usual!, highest! + BACKSTOP_ABOVE.itself, powerOff), offset };
}

/** For sensors on one chip, of which there is at least one. */
export function protectionOf(sensors: FoundSensor[]): Protection {
  const powerOff = powerOffPoint(sensors);
  const trips = sensors.flatMap(({ zone }) => (zone ? governedTrips(zone) : []));
  if (trips.length > 0)
    return { by: 'kernel', ...backstop(Math.min(...trips), Math.max(...trips) + BACKSTOP_ABOVE.kernel, powerOff) };
  const softLimits = limitsOf(sensors, SOFT_LIMITS).filter(isBelievable);
  const limit = Math.floor(Math.min(DEFAULT_LIMIT, powerOff - HARD_MARGIN.alone, ...softLimits));
  return { by: 'nothing', slowedAt: limit - FAN_LEAD.alone, limit };
}

export function processorProtection(machine: Machine, sensors: FoundSensor[]): Protection {
  const outside = protectionOf(sensors);
  return outside.by === 'kernel' ? outside : (ownProtection(machine, sensors) ?? outside);
}
