import { orUndefined } from '../base/errors.js';
import type { StateDirectory } from '../system/state-directory.js';
import { LIVE_STATUS_FILE, type LiveStatus } from './live-status.js';

/** Outputs often change in a burst. */
const DELAY_MS = 50;

/** Keeps the file that `status` and the dashboard read. */
export class StatusPublisher {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private published: string | undefined;
  private closed = false;

  constructor(
    private readonly state: StateDirectory,
    private readonly describe: () => LiveStatus,
  ) {}

  readonly publish = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    const text = JSON.stringify(this.describe());
    if (this.closed || text === this.published) return;
    // A disk that cannot take it is reported for the state file.
    this.published = orUndefined(() => (this.state.write(LIVE_STATUS_FILE, text), text));
  };

  readonly publishSoon = (): void => {
    if (!this.closed) this.timer ??= setTimeout(this.publish, DELAY_MS);
  };

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
    orUndefined(() => this.state.remove(LIVE_STATUS_FILE));
  }
}
