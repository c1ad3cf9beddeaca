import { inputsBehind, isDevice, writtenResources } from '../config/resources.js';
import type { Config, Control, Watcher } from '../config/types.js';
import { isPredictable, settlingTimeOf } from './forecast.js';
import type { DrilledZone } from './zones.js';

/** In seconds: for slow drivers and a busy machine. */
const SLACK = 4;
/** In seconds: a governor with a memory may act on an average of its own. */
const GOVERNOR_LAG = 20;
/** In seconds: for a write to follow a reading. */
const WRITE_TIME = 0.3;

/** How long the daemon may take over a step. All in seconds. */
export interface Timing {
  /** Until it has read the zone, and its governors have stepped. */
  noticing: number;
  /** Until the outputs have followed a rise. */
  rising: number;
  /** What `hold` and `fall` add to that on the way down. */
  holding: number;
  hasAverages: boolean;
  /** The controls that the zone has a say in. */
  controls: Control[];
}

export function timingOf(config: Config, zone: DrilledZone, pollPeriod: number): Timing {
  const watchers = zone.watchersIn(config);
  const longest = (times: number[]) => Math.max(0, ...times);
  const inputs = watchers.flatMap(({ sensor }) => inputsBehind(config, sensor)).filter((each) => zone.isShownBy(each));
  const noticing =
    pollPeriod +
    longest(inputs.map(({ interval = 0 }) => interval)) +
    longest(watchers.map((watcher) => (watcher.type === 'thresholds' ? 0 : watcher.period))) +
    WRITE_TIME;
  const controls = [...new Set(watchers.flatMap(controlsOf))].flatMap((name) => config.controlByName.get(name) ?? []);
  // An average covers 95% of the way in its settling time, and has to come within a degree.
  const averaging = 2 * longest(watchers.map(({ sensor }) => settlingTimeOf(config, sensor)));
  const fans = writtenResources(config, controls).filter(isDevice);
  const starting = longest(fans.map(({ fan }) => fan?.startTime ?? 0));
  return {
    noticing,
    rising: noticing + averaging + starting + (watchers.every(isPredictable) ? 0 : GOVERNOR_LAG) + SLACK,
    holding: longest(controls.map(({ hold = 0, fall = 0, mitigations }) => hold + fall * mitigations.length)),
    hasAverages: averaging > 0,
    controls,
  };
}

export function controlsOf(watcher: Watcher): string[] {
  const named = watcher.type === 'thresholds' ? watcher.thresholds.flatMap(({ votes }) => votes) : watcher.actors;
  return named.map(({ control }) => control);
}
