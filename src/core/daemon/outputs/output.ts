import { wholeInteger } from '../../devices/attribute-io.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import { deviceKindOf } from '../../devices/locate.js';
import { fileRulesOf, specialFileOf } from '../../devices/output-file.js';
import type { FileRules, FoundSetting, WritableFile } from '../../devices/output-rules.js';
import { orUndefined } from '../../errors.js';
import { now } from '../../system/time.js';
import { type HandBackPlan, Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { NO_ANSWER } from '../waiting/call-limiter.js';
import { DeviceAccess } from '../waiting/device-access.js';
import {
  CALL_TIME_LIMIT,
  LATE_WRITE,
  LONGEST_UNDRIVEN,
  LONGEST_UNKNOWN_MODE,
  RETRY_PAUSE,
  WRITE_ORDER_PATIENCE,
} from '../waiting/limits.js';
import type { Demand, OutputStatus } from './demand.js';
import { OtherWriters } from './other-writers.js';
import { ReadBack } from './read-back.js';
import { WriteFaults } from './write-faults.js';

/** What an output needs to know of the others, which may be the same file under another spelling. */
export interface OutputPeers {
  /** Whether a later demand has been tried on the same file. */
  isOverruled(output: Output, demand: Demand): boolean;
  /** The value to write for a demand. It is a peer's where that cools more and its kind lets that stand. */
  standingValue(output: Output, demand: Demand): string;
  /** Asks for `writeWaiting` to be called, after fresh demands. */
  retry(output: Output): void;
  /** One for each real file, so that no spelling takes another's write for someone else's. */
  otherWritersOf(file: WritableFile): OtherWriters;
  /** One has moved, so the others may have too. */
  findAll(): void;
  /** It has switched its device between us and the firmware. */
  onSwitched(file: WritableFile): void;
  onChange(): void;
}

/** One writable device. It is written until the value holds, with one write under way at most. */
export class Output {
  /** The latest demand for each of the file's settings. */
  readonly demands = new Map<string, Demand>();
  readonly faults: WriteFaults;
  readonly rules: FileRules;
  readonly readBack: ReadBack;
  /** The real path that it was last written at. */
  file: string | undefined;
  /** All that the config may write to it, where level 0 has a value to hand back in their place. */
  ownValues: string[] = [];
  /** To be written, in order, as far as `turnHasCome`. */
  private waiting: Demand[] = [];
  private turnHasCome = 0;
  private writing = false;
  private writingSince = Infinity;
  private seenWritingSince = NaN;
  private wasSlow = false;
  private lastApplied: string | null = null;
  private firstTriedAt = Infinity;
  private wasTakenOver = false;
  private retryTimer: ReturnType<typeof setTimeout> | undefined;
  private closed = false;

  constructor(
    private readonly host: Host,
    private readonly access: DeviceAccess,
    private readonly originals: Originals,
    readonly tracker: DeviceTracker,
    public plan: HandBackPlan,
    private readonly peers: OutputPeers,
  ) {
    this.rules = fileRulesOf(tracker.selector);
    this.faults = new WriteFaults(host.log);
    this.readBack = new ReadBack(access.outputFiles(tracker), tracker, this.rules, (change) =>
      host.log('warning', `${this.plan.name}: ${change} by another program, firmware or a reset. Putting it back.`),
    );
  }

  /** Its writes work, and are quick. */
  get isPrompt(): boolean {
    return !this.wasSlow && this.faults.problem === undefined && now() < this.writingSince + WRITE_ORDER_PATIENCE.each;
  }

  get isStuck(): boolean {
    return now() >= this.writingSince + CALL_TIME_LIMIT;
  }

  /** The latest demand that has not reached it. */
  get unapplied(): Demand | undefined {
    return [...this.demands.values()].findLast(({ applied }) => !applied);
  }

  get status(): OutputStatus | undefined {
    const { unapplied } = this;
    const demand = unapplied ?? [...this.demands.values()].at(-1);
    const problem = unapplied
      ? (this.faults.problem ?? (this.isLate(unapplied) ? NO_ANSWER : 'it is being written'))
      : null;
    return demand && { name: this.plan.name, asked: demand.value, applied: this.lastApplied, problem };
  }

  /** A level may write one file several times on purpose, so only an earlier step's waiting value is dropped. */
  want(demand: Demand): void {
    const keepsEach = !deviceKindOf(this.tracker.selector).output?.mostCoolingStands;
    this.waiting = this.waiting.filter(({ key, step }) => key !== demand.key || (keepsEach && step === demand.step));
    this.waiting.push(demand);
    this.demands.delete(demand.key);
    this.demands.set(demand.key, demand);
  }

  /** It is no longer wanted to hold anything. */
  abandon(): void {
    this.demands.clear();
    this.waiting = [];
  }

  /** Has every demand written again, or only those that have not reached it. */
  rewrite(all: boolean): void {
    for (const demand of this.demands.values()) {
      if (all) demand.applied = false;
      if (!demand.applied && !this.waiting.includes(demand)) this.waiting.push(demand);
    }
    this.waiting.sort((a, b) => a.order - b.order);
    if (this.waiting.length > 0) this.peers.retry(this);
  }

  /** Writes what is waiting, up to the demand of that `order`. While an earlier write lasts, they follow it. */
  writeWaiting(order: number): Promise<void> {
    this.turnHasCome = Math.max(this.turnHasCome, order);
    if (this.writing) return Promise.resolve();
    return this.work();
  }

  /** Writes it again if the device has lost what was written, and says so if a write is taking long. */
  async check(): Promise<void> {
    const { unapplied } = this;
    // Only a write that the last check saw too is late: it may be this process that was held up.
    const wasSeen = this.writingSince === this.seenWritingSince;
    this.seenWritingSince = this.writingSince;
    if (unapplied && wasSeen && this.isLate(unapplied) && this.faults.problem === undefined) {
      this.faults.isLate(this.plan.name, unapplied.value);
      this.peers.onChange();
    }
    const stands = (demand: Demand) => demand.applied && !this.peers.isOverruled(this, demand);
    if (this.writing || unapplied || ![...this.demands.values()].some(stands)) return;
    if (await this.readBack.differs()) this.rewrite(true);
  }

  /** Puts it on record without writing it. One that cannot be found has nothing to hand back. */
  async recordAsFound(): Promise<void> {
    const file = orUndefined(() => this.access.findOutput(this.tracker));
    const found = file && (await this.findOriginal(file));
    if (found && !this.closed && !this.originals.of(this.tracker))
      await this.originals.add(this.tracker, this.plan, found);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.retryTimer);
    this.readBack.close();
  }

  private isLate({ askedAt }: Demand): boolean {
    return this.writing && now() >= Math.max(askedAt, this.writingSince) + LATE_WRITE;
  }

  private async work(): Promise<void> {
    this.writing = true;
    while (!this.closed && this.waiting.length > 0 && this.waiting[0]!.order <= this.turnHasCome) {
      this.writingSince = now();
      await this.attempt(this.waiting.shift()!);
      this.wasSlow = now() > this.writingSince + WRITE_ORDER_PATIENCE.each;
      this.writingSince = Infinity;
      this.peers.onChange();
    }
    this.writing = false;
    clearTimeout(this.retryTimer);
    if (this.closed || !this.unapplied) return;
    this.retryTimer = setTimeout(() => this.rewrite(false), (this.faults.pause || RETRY_PAUSE.soon) * 1000);
  }

  private async attempt(demand: Demand): Promise<void> {
    try {
      const file = this.access.findOutput(this.tracker);
      if (this.file !== file.realPath) this.peers.findAll();
      this.file = file.realPath;
      await this.access.turns.take(file.realPath, () => this.write(file, demand));
    } catch (error) {
      this.faults.failed(this.plan.name, demand.value, error);
    }
  }

  private async write(file: WritableFile, demand: Demand): Promise<void> {
    if (this.isOver(demand)) return;
    if (this.peers.isOverruled(this, demand)) {
      demand.applied = true;
      return;
    }
    this.firstTriedAt = Math.min(this.firstTriedAt, now());
    const found = await this.findOriginal(file);
    if (this.isOver(demand)) return;
    if (!this.originals.of(this.tracker)) {
      // What was found may be another device's.
      this.tracker.confirmAt(file.realPath);
      await this.originals.add(this.tracker, this.plan, found);
    }
    if (this.closed) return;
    const mayTakeOver = !found.isIncomplete || now() >= this.firstTriedAt + LONGEST_UNKNOWN_MODE;
    this.wasTakenOver ||= mayTakeOver;
    demand.tried = true;
    try {
      const written = await this.apply(file, demand, mayTakeOver);
      if (!mayTakeOver) throw new Error('its mode cannot be read, so it could not be handed back');
      demand.applied = true;
      this.lastApplied = written;
      if (specialFileOf(this.tracker.selector)?.isSwitch) this.peers.onSwitched(file);
      this.faults.succeeded(this.plan.name, written);
      if (!demand.logged) this.host.log('info', `${this.plan.name} = ${written}`);
      demand.logged = true;
    } catch (error) {
      const isUndriven = this.wasTakenOver && now() >= this.faults.failingSince + LONGEST_UNDRIVEN;
      if (isUndriven && !this.closed)
        await this.rules.fallBack?.(file, found, this.originals.foundAt).catch(() => undefined);
      throw error;
    }
  }

  /** The daemon is stopping, or the output has been given up, while this waited. */
  private isOver({ key }: Demand): boolean {
    return this.closed || !this.demands.has(key);
  }

  private async findOriginal(file: WritableFile): Promise<FoundSetting> {
    const { rules, originals, tracker } = this;
    const original = originals.of(tracker);
    if (!original) return originals.believed(tracker, file, await rules.find(file), this.ownValues);
    if (!original.found.isIncomplete || !rules.findAgain) return original.found;
    const isTouched = this.wasTakenOver || originals.isInherited(original);
    const found = await rules.findAgain(file, original.found, isTouched);
    if (found !== original.found) originals.amend(original, { found });
    return found;
  }

  /** Returns the value that the device is left with. */
  private async apply(file: WritableFile, demand: Demand, mayTakeOver: boolean): Promise<string> {
    const { rules, readBack } = this;
    const standing = this.peers.standingValue(this, demand);
    const wanted = wholeInteger(standing);
    readBack.forget(file, standing);
    if (wanted === undefined || !rules.hasOtherWriters?.(file)) {
      const written = await rules.write(file, standing, mayTakeOver);
      readBack.expect(file, written);
      return written;
    }
    const others = this.peers.otherWritersOf(file);
    const left = await others.write(rules, file, wanted, mayTakeOver);
    readBack.expect(file, String(left), { others, wanted: Math.min(wanted, left) });
    return String(left);
  }
}
