import { isDevice, measureOfInput, sameUnitAs, watchersOf } from './resources.js';
import type { Config, Resource, Watcher } from './types.js';
import { PER_DEGREE, setPointsOf } from './units.js';

/** In °C. A GPU that is switched off is about as warm as the room, and a sum of temperatures needs a likely term. */
const ROOM = 20;

function partsOf(watcher: Watcher): { clear?: number }[] {
  if (watcher.type === 'thresholds') return watcher.thresholds;
  if (watcher.type === 'stairs') return watcher.steps;
  return watcher.type === 'fair-share' ? watcher.trips : [];
}

function edgesOf(watcher: Watcher): number[] {
  return [
    ...setPointsOf(watcher),
    ...partsOf(watcher).flatMap(({ clear }) => clear ?? []),
    ...('clear' in watcher ? [watcher.clear] : []),
  ];
}

/** What a sensor counts as if it is a GPU's and that sleeps. A speed, a load or a power is 0. */
export function coldReadingsOf(config: Config): (sensor: Resource) => number {
  const room = ROOM * PER_DEGREE.mC;
  const actsInRoom = (watcher: Watcher) => edgesOf(watcher).some((edge) => edge > 0 && edge <= room);
  const needColder = new Set(
    watchersOf(config)
      .filter(actsInRoom)
      .flatMap(({ sensor }) => sameUnitAs(config, sensor)),
  );
  return (sensor) => {
    const measure = isDevice(sensor) && !needColder.has(sensor) ? measureOfInput(sensor) : undefined;
    return measure?.seemsTemperature && measure.unit === 'mC' ? room : 0;
  };
}
