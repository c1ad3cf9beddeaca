import { type LiveControl, type LiveLearner, readLiveStatus } from '../daemon/live-status.js';
import type { OutputStatus } from '../daemon/outputs/demand.js';
import { discover, type Machine } from '../discovery/machine.js';
import type { Reader } from '../discovery/reader.js';
import { readPurpose } from '../system/lock-purpose.js';
import { isAlive, RealStateDirectory } from '../system/platform.js';
import { adviceFor } from './advice.js';
import type { ConfigMonitor, SensorReading } from './config-monitor.js';

export interface DaemonStatus {
  pid: number;
  config: string;
  controls: LiveControl[];
  lostSensors: string[];
  haltArmed: boolean;
  outputs: OutputStatus[];
  /** Only with an adaptive governor. */
  learnt?: LiveLearner[];
}

export interface Status extends Machine {
  config: { file: string; sensors: SensorReading[] } | null;
  daemon: DaemonStatus | null;
  /** Only while `calibrate` drives the fans. */
  calibration?: { pid: number };
  /** What is amiss, and what to do about it. */
  advice?: string[];
}

export async function readStatus(reader: Reader, monitor: ConfigMonitor | undefined): Promise<Status> {
  const [machine, sensors = []] = await Promise.all([discover(reader), monitor?.sample(0)]);
  const config = monitor ? { file: monitor.config.source.file, sensors } : null;
  const live = readLiveStatus(reader.sysfs);
  const advice = await adviceFor(reader.sysfs, machine, live?.config);
  if (!live) {
    const owner = readPurpose(new RealStateDirectory(reader.sysfs.root));
    return {
      ...machine,
      config,
      daemon: null,
      advice,
      ...(owner?.purpose === 'calibrate' && isAlive(owner) && { calibration: { pid: owner.pid } }),
    };
  }
  const { pid, controls, lostSensors, haltArmed, outputs = [], learnt } = live;
  return {
    ...machine,
    config,
    daemon: { pid, config: live.config, controls, lostSensors, haltArmed, outputs, learnt },
    advice,
  };
}
