import type { Machine } from '../discovery/machine.js';
import { groupBy } from '../base/group-by.js';
import type { LeftOut, PlannedSensor } from './parts.js';
import { isGpuChip, isPlausible, namesProcessor, placeOf } from './sensors.js';

/** Of one chip, or of the zones. */
const MOST_NAMED = 5;

const REASONS = {
  dead: 'no believable reading now',
  covered: 'another input stands for the same part',
  unused: 'no safe limit is known, or nothing in this config cools that part',
};

/** Every temperature of the machine that the config does not watch. */
export function unwatchedSensors({ zones, hwmon }: Machine, watched: PlannedSensor[]): LeftOut[] {
  const places = new Set(watched.map(({ place }) => place));
  const watchesProcessor = watched.some(({ title }) => namesProcessor(title));
  const reasonFor = (title: string, celsius: number | null, isCovered = false) => {
    if (isCovered) return REASONS.covered;
    if (!isPlausible(celsius)) return REASONS.dead;
    return watchesProcessor && namesProcessor(title) ? REASONS.covered : REASONS.unused;
  };
  const inputs = hwmon
    .filter(({ mirrors }) => mirrors.length === 0)
    .flatMap((chip) => {
      const others = chip.temperatures.filter(({ channel }) => !places.has(placeOf(chip, channel)));
      const isWatched = watched.some(({ place }) => place.startsWith(`${chip.path}/`));
      // A chip with fans of its own watches a whole board, unless it is a graphics card.
      const isCovered = isWatched && (chip.fans.length === 0 || isGpuChip(chip));
      return others.map(({ channel, label, celsius }) => ({
        owner: chip.name ?? chip.id,
        name: label ?? channel,
        reason: reasonFor(`${chip.name}:${label ?? channel}`, celsius, isCovered),
      }));
    });
  return [
    ...zones
      .filter(({ path }) => !places.has(path))
      .map(({ id, type, celsius }) => ({ owner: 'zone', name: type ?? id, reason: reasonFor(type ?? id, celsius) })),
    ...inputs,
  ];
}

function namesOf(devices: LeftOut[]): string {
  const names = [...new Set(devices.map(({ name }) => name))];
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED + 1} more` : '';
  const list = (more ? names.slice(0, MOST_NAMED - 1) : names).join(', ') + more;
  const { owner } = devices[0]!;
  return owner === undefined ? list : `${owner} ${list}`;
}

/** One entry for each reason. */
export function describeLeftOut(leftOut: LeftOut[]): string[] {
  return [...groupBy(leftOut, ({ reason, remedy }) => `${reason}.${remedy ? ` ${remedy}` : ''}`)].map(
    ([why, devices]) => `${[...groupBy(devices, ({ owner }) => owner).values()].map(namesOf).join('; ')}: ${why}`,
  );
}
