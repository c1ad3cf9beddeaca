import type { Config } from '../config/types.js';
import { readRunningConfig } from '../daemon/drills/running-config.js';
import { loadState } from '../daemon/hand-back/state-file.js';
import { KnownDevices } from '../daemon/known-devices.js';
import { LIVE_STATUS_FILE, type LiveStatus } from '../daemon/live-status.js';
import { SLOWEST_POLL } from '../engine/poll-schedule.js';
import { causeOf, orUndefined, UserError } from '../base/errors.js';
import { loadSource } from '../lint/load.js';
import { isAlive } from '../system/platform.js';
import type { StateDirectory } from '../system/state-directory.js';
import type { XmlElement } from '../text/xml.js';
import { WalkEnded } from './result.js';

/** The daemon under test, as far as its files in the state directory tell. */
export class RunningDaemon {
  /** The config as the daemon loaded it, which its file may no longer be. */
  readonly config: Config;
  readonly configPath: string;
  /** In seconds: the longest that it goes without reading its sensors. */
  readonly pollPeriod: number;
  /** The devices that it keeps to, whatever their numbers are by now. */
  readonly known: KnownDevices;
  private readonly pid: number;

  /** Throws if there is none that can be drilled. */
  constructor(private readonly state: StateDirectory) {
    const status = this.readStatus();
    if (!status) {
      throw new UserError(`No daemon is running: there is no live status in ${state.path}.`, {
        hint: 'Start one with "thermanager run". One with --dry-run sets no outputs, so it cannot be drilled.',
        exitCode: 1,
      });
    }
    const running = this.readConfig();
    if (running?.pid !== status.pid) {
      throw new UserError('The daemon does not say which config it has loaded, so its halts are not known.', {
        hint: 'It may be reloading, or be an older release. Try again, or restart it.',
        exitCode: 1,
      });
    }
    this.pid = status.pid;
    this.config = loadSource(running.source).config;
    this.configPath = status.config;
    this.pollPeriod = running.interval ?? SLOWEST_POLL;
    this.known = new KnownDevices(loadState(state).devices);
  }

  /** Its present votes. Throws once it is no longer safe or useful to go on. */
  status(): LiveStatus {
    const status = this.readStatus();
    if (status?.pid !== this.pid) throw new WalkEnded('The daemon has stopped.', true);
    if (orUndefined(() => readRunningConfig(this.state))?.source.text !== this.config.source.text)
      throw new WalkEnded('The daemon is reloading its config, or stopping.', true);
    if (status.haltArmed) throw new WalkEnded('The daemon has armed a halt.', true);
    return status;
  }

  /** Comments, layout and the order of attributes make no difference. */
  hasLoaded({ root }: Config): boolean {
    return JSON.stringify(meaningOf(root)) === JSON.stringify(meaningOf(this.config.root));
  }

  private readStatus(): LiveStatus | undefined {
    const status = orUndefined(() => JSON.parse(this.state.read(LIVE_STATUS_FILE) ?? '') as LiveStatus);
    return status?.version === 1 && isAlive(status) ? status : undefined;
  }

  private readConfig(): ReturnType<typeof readRunningConfig> {
    try {
      return readRunningConfig(this.state);
    } catch (error) {
      throw new UserError(`Cannot read the daemon's files in ${this.state.path}: ${causeOf(error)}.`, {
        hint: 'Run the drill as the same user as the daemon, which is usually root.',
        exitCode: 1,
      });
    }
  }
}

function meaningOf({ name, attributes, text, children }: XmlElement): unknown {
  return [name, Object.entries(attributes).sort(), text, children.map(meaningOf)];
}
