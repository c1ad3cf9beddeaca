import { driverNamed } from '../devices/drivers/index.js';
import type { Chip } from '../discovery/hwmon.js';
import type { Machine } from '../discovery/machine.js';
import type { Sysfs } from '../system/sysfs.js';
import type { PlannedCurve, PlannedSensor } from './parts.js';
import { inputSelector } from './selectors.js';
import { isGpuChip, isPlausible, placeOf } from './sensors.js';

/** A kind of part that a case's fans cool, beside the processor. Temperatures are in °C. */
interface CasePart {
  name: string;
  has: (chip: Chip) => boolean;
  comment: string;
  sourceComment?: string;
  interval?: string;
  /** Where the fans reach full speed, given the lowest `max` limit that any of them shows. */
  fullAt: (limit: number | undefined) => number;
}

/** On all of these, it is the one that stands for the whole device. */
const MAIN_INPUT = 'temp1';
const RAMP_SPAN = 10;
const HYSTERESIS = 5;
const BELIEVABLE_LIMIT = { min: 55, max: 95 };

const PARTS: CasePart[] = [
  {
    name: 'ssd',
    has: ({ name }) => driverNamed(name).isFlashDrive === true,
    comment: 'So does an SSD that nears the limit at which it slows down.',
    interval: '10s',
    fullAt: (limit = 70) => limit,
  },
  {
    name: 'disk',
    has: ({ name }) => driverNamed(name).readingKeepsDiskAwake === true,
    comment: 'So does a warm disk.',
    sourceComment: 'A read may keep a disk from spinning down: keep "interval" above twice its spin-down time.',
    interval: '61min',
    fullAt: (limit = 60) => limit - 5,
  },
  { name: 'gpu', has: isGpuChip, comment: 'So does a graphics card that its own fan cannot cool.', fullAt: () => 92 },
];

const mainInputOf = ({ temperatures }: Chip) => temperatures.find(({ channel }) => channel === MAIN_INPUT);

function mainSensor(sysfs: Sysfs, chip: Chip, title: string): PlannedSensor[] {
  if (!chip.asleep && !isPlausible(mainInputOf(chip)?.celsius ?? null)) return [];
  const selector = inputSelector(sysfs, chip, { channel: MAIN_INPUT, label: null });
  return selector ? [{ title, place: placeOf(chip, MAIN_INPUT), selector, unit: 'mC' }] : [];
}

/** A fan curve for each kind of drive and for graphics cards, where the machine has them. */
export function caseCurves(sysfs: Sysfs, { hwmon }: Machine): PlannedCurve[] {
  return PARTS.flatMap(({ name, has, comment, sourceComment, interval, fullAt }) => {
    const chips = hwmon.filter(has);
    const sensors = chips.flatMap((chip, index) => mainSensor(sysfs, chip, `${name}${index + 1}`));
    if (sensors.length === 0) return [];
    const limits = chips
      .flatMap((chip) => mainInputOf(chip)?.maxCelsius ?? [])
      .filter((limit) => limit >= BELIEVABLE_LIMIT.min && limit <= BELIEVABLE_LIMIT.max);
    const to = Math.round(fullAt(limits.length > 0 ? Math.min(...limits) : undefined));
    const source = { name, sensors, interval, comment: sourceComment };
    return [{ comment, source, from: to - RAMP_SPAN, to, hysteresis: HYSTERESIS }];
  });
}
