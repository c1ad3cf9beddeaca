import type { Config, Watcher } from '../../config/types.js';
import { setPointsOf } from '../../config/units.js';
import { levelsOf } from '../analysis/controls.js';
import { rangeOf } from '../analysis/graph.js';
import { perConfig, perName } from '../analysis/memo.js';
import { resourcesOfControl } from './bench.js';
import { controlsInvolved } from './room.js';
import { stopsOf, withDegrees } from './stops.js';
import { controlsNamedBy, followersBySensor, subjectsOf } from './subjects.js';
import type { SensorSweep, Stretch, Subject, Sweep } from './types.js';
import { type State, stepsPerStop, Walker } from './walker.js';

/** For one sweep of a config, in parts of it that are looked at. A real config takes a hundredth of this. */
const MAX_WORK = 20_000_000;
/** To build the engine from a part takes about as long as this many looks at it. */
const BUILDING = 50;

/** Takes each sensor from cold up to its halt and back, in the real engine, under each `when`. */
export const sweepOf = perConfig((config) =>
  sweepAlong(config, (subject) => {
    const stops = withDegrees(config, subject, stopsOf(config, subject));
    return { up: stops, down: stops };
  }),
);

/** The readings at which a sweep stops, each list ascending. Its stretches are exact only at these. */
export interface Route {
  up: number[];
  down: number[];
}

/** The same along other routes, and for only the sensors that have a voter of interest. */
export function sweepAlong(
  config: Config,
  routeOf: (subject: Subject) => Route,
  isOfInterest: (watcher: Watcher) => boolean = () => true,
): Sweep {
  const sweep: Sweep = { sensors: [], skipped: [] };
  let workLeft = MAX_WORK;
  const afford = (work: number) => work <= workLeft && (workLeft -= work) >= 0;
  const trySweep = (subject: Subject, followers: number): boolean => {
    const { watchers } = subject;
    if (!afford(BUILDING * followers + sum(watchers, (watcher) => workToFindStops(config, watcher)))) return false;
    const controls = [...controlsInvolved(config, watchers)];
    const route = routeOf(subject);
    const stops = route.up;
    // Finding these was work too, whether or not the sweep follows.
    workLeft -= controls.length + stops.length;
    const building = BUILDING * sum(controls, (control) => sizeOfControl(config, control));
    const perStep = sum(watchers, (watcher) => sizeOfVoter(config, watcher));
    const perStop = sum(controls, (control) => 1 + resourcesOfControl(config, control).length);
    if (!afford(building + stops.length * (stepsPerStop(config, watchers) * perStep + 10 * perStop))) return false;
    if (stops.length > 0) sweep.sensors.push(sweepSubject(config, subject, route));
    return true;
  };
  for (const [sensor, followers] of followersBySensor(config)) {
    if (!followers.some(isOfInterest)) continue;
    for (const subject of subjectsOf(sensor, followers)) {
      if (trySweep(subject, followers.length)) continue;
      sweep.skipped.push(sensor);
      break;
    }
  }
  return sweep;
}

function sum<T>(items: T[], sizeOf: (item: T) => number): number {
  return items.reduce((total, item) => total + sizeOf(item), 0);
}

const sizeOfControl = perName(
  (config, control) =>
    sum([...levelsOf(config, control).values()], ({ values }) => 1 + values.length) *
    Math.max(1, resourcesOfControl(config, control).length / 8),
);

function governedLevels(config: Config, watcher: Watcher): number {
  return watcher.type === 'thresholds' ? 0 : sum(watcher.actors, ({ control }) => levelsOf(config, control).size);
}

function sizeOfVoter(config: Config, watcher: Watcher): number {
  return 10 + setPointsOf(watcher).length + controlsNamedBy(watcher).length + governedLevels(config, watcher) / 8;
}

function workToFindStops(config: Config, watcher: Watcher): number {
  const breadth = controlsNamedBy(watcher).length + (watcher.type === 'curve' ? governedLevels(config, watcher) : 0);
  return 20 * BUILDING + (1 + setPointsOf(watcher).length) * (BUILDING + 10 * breadth);
}

interface Change {
  reading: number;
  state: State;
}

function sweepSubject(config: Config, subject: Subject, route: Route): SensorSweep {
  const stops = route.up;
  const { min, max } = rangeOf(config, subject.sensor);
  let walker = new Walker(config, subject.watchers);
  const up: Change[] = [];
  let survived = stops;
  for (const [index, reading] of stops.entries()) {
    const state = walker.moveTo(reading, true);
    const before = up.at(-1)?.state;
    if (state !== before) up.push({ reading, state });
    // A halt at the cold end, as for a flat battery, is not where the way up ends.
    if (!state.halt || !before || before.halt) continue;
    survived = stops.slice(0, index);
    walker = new Walker(config, subject.watchers);
    for (const again of [survived[0]!, survived.at(-1)!]) walker.moveTo(again, true);
    break;
  }
  const down: Change[] = [];
  const hottest = survived.at(-1)!;
  for (const reading of [hottest, ...route.down.filter((each) => each < hottest).reverse()]) {
    const state = walker.moveTo(reading, false);
    if (state !== down.at(-1)?.state) down.push({ reading, state });
  }

  const rising = up.map(({ reading, state }, index): Stretch => {
    const next = up[index + 1];
    return { lowest: index === 0 ? min : reading, highest: next ? justUnder(next.reading) : max, ...state };
  });
  const top = survived === stops ? max : rising.at(-2)!.highest;
  const falling = down.map(({ reading, state }, index): Stretch => {
    const next = down[index + 1];
    return { lowest: next ? Math.floor(next.reading) + 1 : min, highest: index === 0 ? top : reading, ...state };
  });
  return { ...subject, rising, falling };
}

function justUnder(reading: number): number {
  return Math.ceil(reading) - 1;
}
