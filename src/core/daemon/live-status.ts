import { describeCondition } from '../config/conditions.js';
import { NO_VOTE } from '../engine/ballot.js';
import type { ControlState } from '../engine/control.js';
import type { Engine } from '../engine/engine.js';
import type { Learnt } from '../engine/governors/adaptive/learnt.js';
import { votersOf } from '../engine/voter.js';
import {
  absolutePath,
  isAlive,
  ownIdentity,
  type ProcessIdentity,
  programVersion,
  RealStateDirectory,
} from '../system/platform.js';
import type { Sysfs } from '../system/sysfs.js';
import type { OutputStatus } from './outputs/demand.js';

export const LIVE_STATUS_FILE = 'status.json';

export interface LiveVote {
  sensor: string;
  /** `thresholds`, or a governor's type. */
  type: string;
  /** The line of the configuration or governor. */
  line: number;
  level: number;
  /** The trigger of the threshold that votes, unless that is the default. */
  trigger?: number;
  sensorLost: boolean;
}

export interface LiveControl {
  name: string;
  /** `null` until the first vote. */
  level: number | null;
  votes: LiveVote[];
  /** The voters whose `when` does not hold, if there are any. */
  switchedOff?: { sensor: string; line: number; when: string }[];
}

export interface LiveLearner extends Learnt {
  sensor: string;
  /** The line of the governor, and its limit in the sensor's unit. */
  line: number;
  limit: number;
}

/** What a running daemon publishes whenever a vote or an output changes. */
export interface LiveStatus extends ProcessIdentity {
  version: 1;
  /** Which daemon it is, as in `thermanagerd/0.1.0`. Absent from an older release's. */
  program?: string;
  /** The config's absolute path. */
  config: string;
  controls: LiveControl[];
  lostSensors: string[];
  haltArmed: boolean;
  /** Absent from an older release's. */
  outputs?: OutputStatus[];
  /** Only with an adaptive governor. */
  learnt?: LiveLearner[];
}

export function liveControls(engine: Engine): LiveControl[] {
  return engine.controls.map((control) => ({
    name: control.name,
    level: control.level,
    votes: votersOf(control)
      .filter(({ voter, slot }) => voter.votes[slot] !== NO_VOTE)
      .map(({ voter: { watcher, votes, sensor, policy }, slot }) => ({
        sensor: watcher.sensor,
        type: watcher.type,
        line: watcher.element.line,
        level: votes[slot]!,
        trigger: policy.activeTrigger,
        sensorLost: sensor !== undefined && Number.isNaN(sensor.value),
      })),
    switchedOff: switchedOffVoters(control),
  }));
}

function switchedOffVoters(control: ControlState): LiveControl['switchedOff'] {
  const watchers = votersOf(control).flatMap(({ voter }) => (voter.isOn ? [] : voter.watcher));
  if (watchers.length === 0) return undefined;
  return watchers.map(({ sensor, element, when }) => ({ sensor, line: element.line, when: describeCondition(when)! }));
}

function liveLearners({ voters }: Engine): LiveLearner[] | undefined {
  const learners = voters.flatMap(({ watcher, policy }) =>
    watcher.type === 'adaptive'
      ? { sensor: watcher.sensor, line: watcher.element.line, limit: watcher.target, ...policy.learnt! }
      : [],
  );
  return learners.length > 0 ? learners : undefined;
}

export function liveStatusOf(engine: Engine, outputs: OutputStatus[]): LiveStatus {
  return {
    version: 1,
    ...ownIdentity(),
    program: programVersion,
    config: absolutePath(engine.config.source.file),
    controls: liveControls(engine),
    lostSensors: engine.sensors.all.filter(({ lost }) => lost).map(({ resource }) => resource.name),
    haltArmed: engine.haltArmed,
    outputs,
    learnt: liveLearners(engine),
  };
}

/** The status of the daemon that runs on this root, if one does. It needs no privileges. */
export function readLiveStatus({ root }: Pick<Sysfs, 'root'>): LiveStatus | undefined {
  try {
    const status = JSON.parse(new RealStateDirectory(root).read(LIVE_STATUS_FILE) ?? '') as LiveStatus;
    return status.version === 1 && isAlive(status) ? status : undefined;
  } catch {
    return undefined;
  }
}
