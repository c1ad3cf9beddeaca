import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Engine } from '../engine/engine.js';
import { NO_VOTE } from '../engine/policy.js';
import { isAlive, ownIdentity, type ProcessIdentity } from '../linux/process-identity.js';
import { STATE_DIRECTORY } from '../linux/state-directory.js';
import type { Sysfs } from '../linux/sysfs.js';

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
}

/** What a running daemon publishes whenever a vote changes. */
export interface LiveStatus extends ProcessIdentity {
  version: 1;
  /** The config's absolute path. */
  config: string;
  controls: LiveControl[];
  lostSensors: string[];
  haltArmed: boolean;
}

export function liveControls(engine: Engine): LiveControl[] {
  return engine.controls.map(({ name, level, ballots }) => ({
    name,
    level,
    votes: ballots
      .filter(({ voter, slot }) => voter.votes[slot] !== NO_VOTE)
      .map(({ voter: { watcher, votes, sensor, policy }, slot }) => ({
        sensor: watcher.sensor,
        type: watcher.type,
        line: watcher.element.line,
        level: votes[slot]!,
        trigger: policy.activeTrigger,
        sensorLost: sensor !== undefined && Number.isNaN(sensor.value),
      })),
  }));
}

export function liveStatusOf(engine: Engine): LiveStatus {
  return {
    version: 1,
    ...ownIdentity(),
    config: resolve(engine.config.source.file),
    controls: liveControls(engine),
    lostSensors: engine.sensors.inputs.filter(({ lost }) => lost).map(({ resource }) => resource.name),
    haltArmed: engine.haltArmed,
  };
}

/** The status of the daemon that runs on this root, if one does. It needs no privileges. */
export function readLiveStatus({ root = '' }: Pick<Sysfs, 'root'>): LiveStatus | undefined {
  try {
    const status = JSON.parse(readFileSync(`${root}${STATE_DIRECTORY}/${LIVE_STATUS_FILE}`, 'utf8')) as LiveStatus;
    return status.version === 1 && isAlive(status) ? status : undefined;
  } catch {
    return undefined;
  }
}
