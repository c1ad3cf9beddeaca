import { driverNamed } from '../devices/drivers/index.js';
import type { Chip } from '../discovery/hwmon.js';
import type { Machine } from '../discovery/machine.js';
import { groupBy } from '../base/group-by.js';
import type { Sysfs } from '../system/sysfs.js';
import type { PlannedCurve, PlannedSensor, Remarks } from './parts.js';
import { inputSelector } from './selectors.js';
import { isGpuChip, isPlausible, placeOf } from './sensors.js';

/** A kind of part that a case's fans cool, beside the processor. Temperatures are in °C. */
interface CasePart {
  name: string;
  has: (chip: Chip) => boolean;
  comment: string;
  sourceComment?: string;
  interval?: string;
  /** Where the fans reach full speed, given its `max` limit if it shows one. */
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
    comment: 'The fans also speed up for an SSD that nears the limit at which it slows down.',
    interval: '10s',
    fullAt: (limit = 70) => limit,
  },
  {
    name: 'disk',
    has: ({ name }) => driverNamed(name).readingKeepsDiskAwake === true,
    comment: 'The fans also speed up for a warm disk.',
    sourceComment:
      'A read may keep a disk from spinning down, so these are rare, and the fans follow up to an hour late. ' +
      'Set "interval" to just over twice the spin-down time, or to 1min for disks that never spin down.',
    interval: '61min',
    fullAt: (limit = 60) => limit - 5,
  },
  {
    name: 'gpu',
    has: isGpuChip,
    comment: 'The fans also speed up for a graphics card that its own fan cannot cool.',
    fullAt: () => 92,
  },
];

const mainInputOf = ({ temperatures }: Chip) => temperatures.find(({ channel }) => channel === MAIN_INPUT);

function mainSensor(sysfs: Sysfs, chip: Chip, title: string): PlannedSensor[] {
  if (!chip.asleep && !isPlausible(mainInputOf(chip)?.celsius ?? null)) return [];
  const selector = inputSelector(sysfs, chip, { channel: MAIN_INPUT, label: null });
  return selector ? [{ title, place: placeOf(chip, MAIN_INPUT), selector, unit: 'mC' }] : [];
}

function limitOf(chip: Chip): number | undefined {
  const limit = mainInputOf(chip)?.maxCelsius;
  return limit && limit >= BELIEVABLE_LIMIT.min && limit <= BELIEVABLE_LIMIT.max ? limit : undefined;
}

/** A fan curve for each kind of drive and for graphics cards. Only those with the same limit share one. */
export function caseCurves(sysfs: Sysfs, { hwmon }: Machine, { notes }: Remarks): PlannedCurve[] {
  return PARTS.flatMap(({ name, has, comment, sourceComment, interval, fullAt }) => {
    const members = hwmon
      .filter(has)
      .flatMap((chip, index) => mainSensor(sysfs, chip, `${name}${index + 1}`).map((sensor) => ({ chip, sensor })));
    return [...groupBy(members, ({ chip }) => Math.round(fullAt(limitOf(chip))))].map(([to, alike], index) => {
      const from = to - RAMP_SPAN;
      if (alike.some(({ chip }) => (mainInputOf(chip)?.celsius ?? 0) > from)) {
        notes.add(
          `${alike[0]!.chip.name} reads over ${from} °C now, which is where its curve begins. ` +
            'If the machine is idle, raise the points of that curve, or the fans may never rest.',
        );
      }
      const sensors = alike.map(({ sensor }) => sensor);
      const source = { name, sensors, interval, comment: index === 0 ? sourceComment : undefined };
      return { comment, source, from, to, hysteresis: HYSTERESIS };
    });
  });
}
