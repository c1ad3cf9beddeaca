import type { ShownUnit } from '../core/config/shown-units.js';
import type { Host } from '../core/daemon/host.js';
import type { EngineEvent } from '../core/engine/events.js';
import { STDERR, STDOUT } from '../core/system/descriptors.js';
import type { Priority } from '../core/system/log.js';
import { isJournal, LogStream } from '../core/system/linux/log-stream.js';
import { logcatDrained, toLogcat } from '../core/system/linux/logcat.js';
import { now, within } from '../core/system/time.js';
import { describeEvent } from '../ui/events.js';
import { errorColours, printable, toJson } from '../ui/terminal.js';
import { foldLines, type LineAbout } from './folded-lines.js';

const DRAIN_PATIENCE_MS = 1000;
/** In seconds: lines about outputs wait for others like them until there is such a pause, but no longer than `atMost`. */
const FOLDING = { pause: 0.2, atMost: 1 };

const SYSLOG_LEVELS: Record<Priority, number> = { critical: 2, error: 3, warning: 4, notice: 5, info: 6 };
const PRIORITY_OF: Record<EngineEvent['event'], Priority> = {
  level: 'notice',
  write: 'info',
  'halt-armed': 'critical',
  'halt-cancelled': 'warning',
  halt: 'critical',
  'sensor-lost': 'warning',
  'sensor-recovered': 'notice',
  'fan-stalled': 'error',
  'fan-recovered': 'notice',
};

/** A sensor that is lost more often than this within the period, in seconds, is not logged for the rest of it. */
const LOSSES_LOGGED = 5;
const LOSS_PERIOD = 600;

interface LogOptions {
  /** Events go to stdout as JSON Lines, in place of words on stderr. */
  jsonl: boolean;
  /** Only warnings and worse. */
  quiet: boolean;
}

/** The daemon's voice: for a terminal, a file or the journal, and on Android for logcat too. It never blocks. */
export class DaemonLog implements Pick<Host, 'log' | 'report'> {
  units: ReadonlyMap<string, ShownUnit> = new Map();
  private readonly words = new LogStream(STDERR, (count) => this.tellOfDropped(count, 'log lines'));
  private readonly events = new LogStream(STDOUT, (count) => this.tellOfDropped(count, 'events'));
  private readonly toJournal = isJournal(STDERR);
  private readonly losses = new Map<string, { since: number; count: number }>();
  private readonly held: LineAbout[] = [];
  private heldSince = 0;
  private holdTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly options: LogOptions) {}

  readonly log = (priority: Priority, message: string | string[], subject?: string): void => {
    if (this.options.quiet && SYSLOG_LEVELS[priority] > SYSLOG_LEVELS.warning) return;
    if (priority === 'info' && subject !== undefined && typeof message === 'string') {
      if (this.held.push({ subject, text: message }) === 1) this.heldSince = now();
      clearTimeout(this.holdTimer);
      const left = Math.max(0, this.heldSince + FOLDING.atMost - now());
      this.holdTimer = setTimeout(this.writeHeld, 1000 * Math.min(FOLDING.pause, left));
      return;
    }
    this.writeHeld();
    for (const line of [message].flat()) this.writeLine(priority, printable(line));
  };

  readonly report = (event: EngineEvent, detail?: string, isOnlyAsked = false): void => {
    if (this.options.jsonl) this.events.writeLine(toJson(event));
    const priority = PRIORITY_OF[event.event];
    if (isOnlyAsked) return;
    if (this.options.jsonl && (event.event === 'level' || event.event === 'write')) return;
    if ('sensor' in event && this.isFlapping(event.sensor, event.event === 'sensor-lost')) return;
    const text = describeEvent(event, this.units) + (detail ? `: ${detail}` : '');
    if (event.event === 'write') this.log(priority, text, event.resource);
    else this.log(priority, printable(text));
  };

  /** Gives a stalled reader a moment, and no more. */
  async drained(): Promise<void> {
    this.writeHeld();
    await within(DRAIN_PATIENCE_MS, Promise.all([this.words.drained(), this.events.drained(), logcatDrained()]));
  }

  private readonly writeHeld = (): void => {
    clearTimeout(this.holdTimer);
    for (const line of foldLines(this.held.splice(0))) this.writeLine('info', printable(line));
  };

  private writeLine(priority: Priority, line: string): void {
    toLogcat(priority, line);
    if (this.toJournal) return this.words.writeLine(`<${SYSLOG_LEVELS[priority]}>${line}`);
    const { red, yellow, dim } = errorColours;
    const label = { critical: red.bold('critical: '), error: red('error: '), warning: yellow('warning: ') };
    const text = priority === 'info' ? dim(line) : priority === 'notice' ? line : label[priority] + line;
    this.words.writeLine(`${dim(localTime())} ${text}`);
  }

  private isFlapping(sensor: string, isLoss: boolean): boolean {
    let recent = this.losses.get(sensor);
    if (!recent || (isLoss && now() > recent.since + LOSS_PERIOD)) {
      this.losses.set(sensor, (recent = { since: now(), count: 0 }));
    }
    if (isLoss && ++recent.count === LOSSES_LOGGED + 1) {
      this.log('warning', `sensor ${sensor} keeps coming and going. That is not logged again for a while.`);
    }
    return recent.count > LOSSES_LOGGED;
  }

  private tellOfDropped(count: number, what: string): void {
    this.log('warning', `${count} ${what} were dropped, because their reader did not keep up.`);
  }
}

function localTime(): string {
  const date = new Date();
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace('T', ' ');
}
