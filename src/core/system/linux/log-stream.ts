import { files, filesOnThread } from '#runtime/files';
import { environment } from '#runtime/process';
import { errorCode } from '../../base/errors.js';
import { toBytes } from './bytes.js';
import { callOnceStarted, startPool } from './thread-pool.js';

const MAX_WAITING_CHARACTERS = 256 * 1024;
const RETRY_MS = 100;

/** Lines to stdout or stderr that never hold up their writer: a reader that stalls or goes away only loses lines. */
export class LogStream {
  private waiting = '';
  private dropped = 0;
  private flushing: Promise<void> | undefined;

  constructor(
    private readonly descriptor: number,
    private readonly onDropped: (lines: number) => void,
    private readonly onClosed?: () => void,
  ) {}

  writeLine(line: string): void {
    this.write(`${line}\n`);
  }

  write(text: string): void {
    if (this.waiting.length > MAX_WAITING_CHARACTERS) this.dropped++;
    else this.waiting += text;
    this.flushing ??= this.flush();
  }

  /** Resolves when everything is written, which may be never. */
  async drained(): Promise<void> {
    // A run that ends before it has read a device has not started the pool.
    startPool();
    await this.flushing;
  }

  private async flush(): Promise<void> {
    do {
      const bytes = toBytes(this.waiting);
      const { dropped } = this;
      this.waiting = '';
      this.dropped = 0;
      await this.writeAll(bytes);
      if (dropped > 0) this.onDropped(dropped);
    } while (this.waiting !== '');
    this.flushing = undefined;
  }

  private async writeAll(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      try {
        at += await callOnceStarted(() => filesOnThread.write(this.descriptor, bytes.subarray(at)));
      } catch (error) {
        if (errorCode(error) !== 'EAGAIN') return this.onClosed?.();
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS).unref());
      }
    }
  }
}

/** Whether systemd connected this descriptor to the journal. A terminal may inherit the variable, but not the inode. */
export function isJournal(descriptor: number): boolean {
  const [device, inode] = environment.JOURNAL_STREAM?.split(':').map(Number) ?? [];
  const { dev, ino } = files.fstat(descriptor);
  return dev === device && ino === inode;
}
