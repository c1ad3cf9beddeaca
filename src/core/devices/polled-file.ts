import { errorCode } from '../base/errors.js';
import type { OpenAttribute, Sysfs } from '../system/sysfs.js';
import type { DeviceTracker } from './device-tracker.js';
import type { Located } from './location.js';

/** An attribute that is kept open, and found again when its device is replaced. Read it once at a time. */
export class PolledFile {
  /** Where the device was when it was last opened. */
  located: Located | undefined;
  /** Goes up each time it is opened, which means that the device may have been reset. */
  openings = 0;
  private attribute: OpenAttribute | undefined;
  private lastText = '';
  private reading = false;
  private closed = false;

  constructor(
    private readonly sysfs: Sysfs,
    private readonly tracker: DeviceTracker,
    private readonly pathOf: (located: Located) => string,
  ) {}

  async read(): Promise<string> {
    this.reading = true;
    try {
      if (this.attribute) {
        try {
          const text = await this.attribute.read();
          if (!this.hasMoved(text)) return (this.lastText = text);
        } catch (error) {
          if (!['ENODEV', 'ENOENT'].includes(errorCode(error) ?? '')) throw error;
        }
      }
      return (this.lastText = await this.reopen().read());
    } finally {
      this.reading = false;
      if (this.closed) this.release();
    }
  }

  /** A descriptor that a read still uses is closed when that read ends. */
  close(): void {
    this.closed = true;
    if (!this.reading) this.release();
  }

  /** Ordinary files can be rewritten in place to stand for another device, with no error to tell of it. */
  private hasMoved(text: string): boolean {
    if (this.sysfs.root === undefined || text === this.lastText) return false;
    return this.tracker.find().readPath !== this.located?.readPath;
  }

  private reopen(): OpenAttribute {
    this.release();
    this.located = this.tracker.find();
    this.attribute = this.sysfs.open(this.pathOf(this.located));
    this.openings++;
    return this.attribute;
  }

  private release(): void {
    this.attribute?.close();
    this.attribute = undefined;
  }
}
