import type { Config, Watcher } from '../../config/types.js';
import { PER_DEGREE, setPointsOf } from '../../config/units.js';
import { isHalting } from '../analysis/controls.js';
import { fanControls } from '../analysis/coolers.js';
import { rangeOf } from '../analysis/graph.js';
import { perConfig } from '../analysis/memo.js';
import { describeReading, unitOf } from '../analysis/scale.js';
import { ROOM_TEMPERATURE } from './room.js';
import { AROUND_TARGET } from './stops.js';
import { controlsNamedBy } from './subjects.js';
import { type Route, sweepAlong } from './sweep.js';
import type { SensorSweep, Stretch, Subject } from './types.js';
import { Walker } from './walker.js';

/** Each one that is tried takes an engine of its own. */
const MAX_SUSPECTS = 8;

/** In °C: the temperatures that the rules ask about. */
export const LANDMARKS = {
  /** With nothing to do, in a cool room. */
  idle: 20,
  room: ROOM_TEMPERATURE,
  /** A processor with nothing to do. It is further above the room than any hysteresis that is meant. */
  warm: 35,
  /** How far below a halt: less than a load adds before any cooling takes effect. */
  lastChance: 3,
};

export interface HeatSweep extends SensorSweep {
  /** How many of the sensor's units make one °C. */
  perDegree: number;
}

/** Thresholds that only throttle are judged by their turns, which costs far less. */
export function needsSweep(config: Config, watcher: Watcher): boolean {
  if (watcher.type !== 'thresholds') return true;
  const fans = fanControls(config);
  return fans.size > 0 && controlsNamedBy(watcher).some((control) => fans.has(control));
}

function perDegreeIn(config: Config, { watchers }: Subject): number | undefined {
  const unit = watchers.map(({ sensor }) => unitOf(config, sensor)).find(Boolean);
  return unit && PER_DEGREE[unit];
}

/** Only the set points and the landmarks, which takes a small part of the time. Nothing but a temperature is swept. */
function shortRoute(config: Config, subject: Subject): Route {
  const perDegree = perDegreeIn(config, subject);
  const { min, max } = rangeOf(config, subject.sensor);
  if (!perDegree || min > max) return { up: [], down: [] };
  const { idle, room, warm, lastChance } = LANDMARKS;
  const around = (reading: number, degrees: number[]) => degrees.map((each) => reading + each * perDegree);
  const readings = subject.watchers.flatMap((watcher) => {
    if ('target' in watcher) return around(watcher.target, [0, 1, AROUND_TARGET]);
    if (watcher.type !== 'thresholds') return setPointsOf(watcher);
    return watcher.thresholds.flatMap(({ trigger, votes, isDefault }) => {
      const halts = votes.some(({ control, level }) => isHalting(config, control, level));
      return isDefault ? [] : around(trigger, halts ? [-lastChance, -1, 0] : [0]);
    });
  });
  const inRange = [...around(0, [idle, room, warm]), ...readings].map((each) => Math.min(max, Math.max(min, each)));
  const up = [...new Set(inRange)].sort((a, b) => a - b);
  return { up, down: up.filter((reading) => reading <= room * perDegree).slice(-1) };
}

/** What the rules judge: the temperatures that a governor or a fan follows. */
export const heatSweepsOf = perConfig((config) => {
  const { sensors, skipped } = sweepAlong(
    config,
    (subject) => shortRoute(config, subject),
    (watcher) => needsSweep(config, watcher),
  );
  const sweeps = sensors.map((sweep): HeatSweep => ({ ...sweep, perDegree: perDegreeIn(config, sweep)! }));
  return { sweeps, skipped };
});

export function stretchAt(stretches: Stretch[], reading: number): Stretch | undefined {
  return stretches.find(({ lowest, highest }) => lowest <= reading && reading <= highest);
}

/** The reading at which the way up ends in a halt. */
export function haltReadingOf({ rising }: SensorSweep): number | undefined {
  return rising.length > 1 && rising.at(-1)!.halt ? rising.at(-1)!.lowest : undefined;
}

export function votersFor({ watchers }: Subject, control: string): Watcher[] {
  return watchers.filter((watcher) => controlsNamedBy(watcher).includes(control));
}

/** The voter that, all by itself, has a control at `level` or above once the sensor has gone through these readings. */
export function voterBehind(
  config: Config,
  subject: Subject,
  { control, level }: { control: string; level: number },
  readings: number[],
): Watcher | undefined {
  return votersFor(subject, control)
    .slice(0, MAX_SUSPECTS)
    .find((watcher) => {
      const walker = new Walker(config, [watcher], new Map());
      const states = readings.map((reading, step) => walker.moveTo(reading, !(reading < readings[step - 1]!)));
      return (states.at(-1)!.levels.get(control) ?? 0) >= level;
    });
}

/** A sensor that is only watched through others has its unit from them. */
export function describeSwept(config: Config, { watchers }: Subject, reading: number): string {
  return describeReading(config, watchers[0]!.sensor, reading);
}
