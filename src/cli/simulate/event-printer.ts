import { setImmediate } from 'node:timers/promises';
import type { EngineEvent } from '../../core/engine/events.js';
import { toJson } from '../../ui/terminal.js';

const BATCH_CHARACTERS = 64 * 1024;

/** Prints events as JSON Lines, in batches, since a write for each would take most of the time. */
export class EventPrinter {
  private batch = '';

  readonly add = (event: EngineEvent): void => {
    this.batch += `${toJson(event)}\n`;
    if (this.batch.length > BATCH_CHARACTERS) this.write();
  };

  /** Waits for a slow reader, so that events do not pile up in memory, and gives a closed pipe its turn to be noticed. */
  async flush(): Promise<void> {
    this.write();
    await setImmediate();
    if (process.stdout.writableNeedDrain) await new Promise((resolve) => process.stdout.once('drain', resolve));
  }

  private write(): void {
    if (this.batch !== '') process.stdout.write(this.batch);
    this.batch = '';
  }
}
