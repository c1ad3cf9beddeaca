import { wholeInteger } from '../../devices/attribute-io.js';
import type { DeviceTracker } from '../../devices/device-tracker.js';
import { driverNamed } from '../../devices/drivers/index.js';
import type { FanSettings } from '../../devices/fan-settings.js';
import { isSleepingGpu, maySleep } from '../../devices/gpu-sleep.js';
import type { Located } from '../../devices/location.js';
import { PolledFile } from '../../devices/polled-file.js';
import { tachometerChannel, tachometerPath } from '../../devices/tachometer.js';
import { FanWatch, READ_PERIOD, STALL_TIME } from '../../engine/fan-watch.js';
import { causeOf, orUndefined } from '../../base/errors.js';
import type { Log } from '../../system/log.js';
import type { Sysfs } from '../../system/sysfs.js';
import { now, within } from '../../system/time.js';
import { NO_ANSWER } from '../waiting/call-limiter.js';
import { CALL_TIME_LIMIT, TACHOMETER_PATIENCE } from '../waiting/limits.js';

/** A reading older than this does not show whether the fan needs a start. */
const FRESH_READING = 2.5;

export interface FanListeners {
  name(): string;
  log: Log;
  /** It needs another duty than it was last given. */
  onDuty(): void;
  /** It has stalled or recovered, or has turned for the first time. */
  onChange(): void;
}

/** Reads one fan's tachometer for its `FanWatch`, and has the duties written that this calls for. */
export class FanKeeper {
  readonly watch: FanWatch;
  /** The last reading, or NaN. */
  rpm = NaN;
  private located: Located | undefined;
  private file: PolledFile;
  private reading: Promise<void> | undefined;
  private readAt = -Infinity;
  private given = NaN;
  private isUnreadable = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private failingSince = Infinity;
  private toldDuty = 0;
  private readonly told = new Set<string>();
  private closed = false;

  constructor(
    private readonly sysfs: Sysfs,
    private readonly tracker: DeviceTracker,
    settings: FanSettings,
    private readonly listeners: FanListeners,
  ) {
    this.watch = new FanWatch(settings, driverNamed(tracker.selector.chip));
    this.file = this.tachometerFile();
  }

  /** The tachometer's channel, unless it has none. */
  get channel(): string | undefined {
    return tachometerChannel(this.watch.settings, this.tracker.selector.channel ?? '');
  }

  /** For a reload. What one tachometer has shown says nothing of another. */
  use(settings: FanSettings): void {
    const { channel, watch } = this;
    watch.settings = settings;
    if (this.channel === channel) return;
    this.file.close();
    this.file = this.tachometerFile();
    this.told.clear();
    this.rpm = NaN;
    watch.forgetTachometer();
  }

  /** Call before each write, with the duty that the fan was just `found` at, if it was. Returns the duty to write for `asked`. */
  async dutyFor(located: Located, asked: string, found: number | undefined): Promise<string> {
    const { watch } = this;
    const duty = Number(asked);
    if (!Number.isFinite(duty)) {
      // A plain file may take words too, and nobody knows what they do to the fan.
      this.expect(undefined);
      this.given = NaN;
      return asked;
    }
    this.learnTraits(located);
    if (!watch.isDriven) {
      const look = now() > this.readAt + FRESH_READING ? this.read() : this.reading;
      // Under a firmware the file may show any duty, so it can only tell that the fan may be off.
      if (found !== undefined && found < watch.traits.lowestTurningDuty) watch.noteDuty(now(), found);
      if (look) await within(TACHOMETER_PATIENCE * 1000, look);
    }
    this.expect(duty);
    return String((this.given = watch.dutyAt(now())));
  }

  /** The write of what `dutyFor` gave has reached the device. */
  noteWritten(): void {
    this.watch.noteDuty(now(), this.given);
    this.plan();
  }

  /** The duty that it should have, or `undefined` while it is not ours to drive. */
  expect(duty: number | undefined): void {
    const { isStalled } = this.watch;
    this.watch.ask(now(), duty);
    if (this.watch.isStalled !== isStalled) this.listeners.onChange();
  }

  /** It may have stopped for a good reason. */
  forgetMotion(): void {
    this.watch.forgetMotion(now());
    this.readAt = -Infinity;
    this.rpm = NaN;
  }

  /** Call every second or two. */
  tend(): void {
    const { watch, located, sysfs } = this;
    const isBusy = watch.isStalled || (watch.isMeantToTurn && !(located && maySleep(sysfs, located)));
    if (this.reading && now() >= this.readAt + CALL_TIME_LIMIT) this.fail(NO_ANSWER);
    if (now() >= this.readAt + READ_PERIOD[isBusy ? 'driven' : 'idle']) void this.read();
    this.plan();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
    this.file.close();
  }

  private tachometerFile(): PolledFile {
    return new PolledFile(this.sysfs, this.tracker, (located) => tachometerPath(located, this.channel!));
  }

  private learnTraits(located: Located): void {
    const driver = driverNamed(located.driver);
    const { fullDuty, lowestTurningDuty } = driver;
    this.located = located;
    this.watch.traits = {
      fullDuty,
      lowestTurningDuty,
      stopsByItself: driver.stopsFanByItself?.(this.sysfs, located.directory),
    };
  }

  /** Never rejects. */
  private read(): Promise<void> | undefined {
    if (this.channel === undefined || this.closed) return undefined;
    this.located ??= orUndefined(() => this.tracker.find());
    if (this.reading || (this.located && isSleepingGpu(this.sysfs, this.located))) return this.reading;
    const { file } = this;
    this.readAt = now();
    return (this.reading = file
      .read()
      .then(
        (text) => file === this.file && this.see(text),
        (error: unknown) => file === this.file && this.fail(causeOf(error)),
      )
      .then(() => {
        this.reading = undefined;
        this.plan();
      }));
  }

  private see(text: string): void {
    const { watch, listeners } = this;
    const rpm = wholeInteger(text);
    this.located = this.file.located;
    if (rpm === undefined || driverNamed(this.located?.driver).isFalseSpeed(rpm))
      return this.fail(`it holds "${text.slice(0, 40)}"`);
    const { hasTurned, isStalled } = watch;
    this.isUnreadable = false;
    watch.see(now(), (this.rpm = rpm));
    const seemsDead =
      rpm === 0 && !watch.isWatched && !watch.traits.stopsByItself && this.given >= watch.traits.fullDuty;
    if (this.hasLasted(seemsDead && watch.isDriven)) {
      this.tellOnce(
        'dead',
        `${this.channel} reads 0 rpm at full duty, and has never turned. The fan may be dead, or have another tachometer or none. ` +
          'Name it with tach="…", so that this counts as a stall, or write tach="none".',
      );
    }
    if (watch.raisedDuty > this.toldDuty) {
      this.toldDuty = watch.raisedDuty;
      this.tell(
        `it keeps stopping, so it gets at least ${watch.raisedDuty}. Give its level that much, or 0 to stop it.`,
      );
    }
    if (watch.hasTurned !== hasTurned || watch.isStalled !== isStalled) listeners.onChange();
  }

  private fail(problem: string): void {
    const { watch } = this;
    this.isUnreadable = true;
    watch.see(now(), (this.rpm = NaN));
    if (this.hasLasted(watch.isWatched))
      this.tellOnce('unread', `its tachometer ${this.channel} cannot be read: ${problem}. A stall would go unnoticed.`);
  }

  private hasLasted(isAmiss: boolean): boolean {
    this.failingSince = isAmiss ? Math.min(this.failingSince, now()) : Infinity;
    return now() >= this.failingSince + STALL_TIME;
  }

  private plan(): void {
    const { watch } = this;
    clearTimeout(this.timer);
    if (this.closed || !watch.isDriven) return;
    const t = now();
    if (watch.dutyAt(t) !== this.given) this.listeners.onDuty();
    const mayAnswer = !this.reading && !this.isUnreadable && this.channel !== undefined;
    const isUrgent = watch.isStanding && !watch.isStalled && mayAnswer;
    const nextRead = isUrgent ? Math.max(t, this.readAt) + READ_PERIOD.standing : Infinity;
    const due = Math.min(watch.deadline(t), nextRead);
    if (due === Infinity) return;
    this.timer = setTimeout(() => void ((due === nextRead && this.read()) || this.plan()), Math.ceil((due - t) * 1000));
  }

  private tellOnce(topic: string, message: string): void {
    if (!this.told.has(topic)) this.tell(message);
    this.told.add(topic);
  }

  private tell(message: string): void {
    this.listeners.log('warning', `${this.listeners.name()}: ${message}`);
  }
}
