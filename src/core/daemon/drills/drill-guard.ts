import type { Config } from '../../config/types.js';
import { orUndefined } from '../../base/errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { now, within } from '../../system/time.js';
import type { HandBackHost } from '../host.js';
import { type DrillRecord, isAbandoned, readDrillRecords } from './drill-record.js';
import { CLEARED_UP_FILE, endDrills } from './end-emulation.js';
import { publishRunningConfig, withdrawRunningConfig } from './running-config.js';

/** In seconds: how often it looks for an abandoned drill, and how long a start, reload or stop waits for a zone. */
const LOOK_PERIOD = 1;
const PATIENCE = 1;

/** The daemon's side of a drill. An emulated zone hides the real heat, so no emulation may outlast its drill. */
export class DrillGuard {
  private lookedAt = -Infinity;
  private isEnding = false;
  private hasWarned = false;

  /** `files` must bound the calls that a hung zone can hold. */
  constructor(
    private readonly host: HandBackHost,
    private readonly files: Sysfs,
    private readonly interval: number | undefined,
  ) {}

  /** Call before another config's sensors are read. A drill keeps below the halts of the former one only. */
  async endAnyDrill(): Promise<void> {
    withdrawRunningConfig(this.host.state);
    const records = readDrillRecords(this.host.state);
    if (records.length > 0) await within(PATIENCE * 1000, this.end(records));
  }

  allowDrillsOf({ source }: Config): void {
    publishRunningConfig(this.host.state, source, this.interval);
  }

  /** Costs one listing of the state directory. */
  async endAbandonedDrills(): Promise<void> {
    if (this.isEnding || now() < this.lookedAt + LOOK_PERIOD) return;
    this.lookedAt = now();
    const records = readDrillRecords(this.host.state).filter(isAbandoned);
    if (records.length > 0) await this.end(records);
  }

  async close(): Promise<void> {
    await this.endAnyDrill();
    orUndefined(() => this.host.state.remove(CLEARED_UP_FILE));
  }

  private async end(records: DrillRecord[]): Promise<void> {
    const { state, log } = this.host;
    const wasAbandoned = records.some(isAbandoned);
    this.isEnding = true;
    for (const { zone, failure } of await endDrills(this.files, state, records)) {
      if (!failure) {
        log('warning', `Ended the temperature that ${wasAbandoned ? 'an abandoned' : 'a'} drill emulated in ${zone}.`);
        if (wasAbandoned) orUndefined(() => state.write(CLEARED_UP_FILE, ''));
      } else if (!this.hasWarned) {
        log('error', `${zone} may still report a drill's temperature, and not its own: ${failure}. Trying again.`);
      }
      this.hasWarned = failure !== undefined;
    }
    this.isEnding = false;
  }
}
