import { errorCode } from '../errors.js';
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
      return (this.attribute && (await this.readIfStillThere(this.attribute))) ?? (await this.reopen().read());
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

  private async readIfStillThere(attribute: OpenAttribute): Promise<string | undefined> {
    try {
      const text = await attribute.read();
      // Ordinary files can be rewritten in place to stand for another device, with no error to tell of it.
      const mayHaveMoved = this.sysfs.root !== undefined && text !== this.lastText;
      if (mayHaveMoved && this.tracker.find().readPath !== this.located?.readPath) return undefined;
      return (this.lastText = text);
    } catch (error) {
      if (['ENODEV', 'ENOENT'].includes(errorCode(error) ?? '')) return undefined;
      throw error;
    }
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
