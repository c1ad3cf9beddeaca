import { wholeInteger } from '../../devices/attribute-io.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import type { FanSettings } from '../../devices/fan-settings.js';
import { deviceKindOf } from '../../devices/locate.js';
import { fileRulesOf, isModeSwitch } from '../../devices/output-file.js';
import type { FileRules, WritableFile } from '../../devices/output-rules.js';
import { orUndefined } from '../../base/errors.js';
import { now } from '../../system/time.js';
import { type HandBackPlan, Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { NO_ANSWER } from '../waiting/call-limiter.js';
import { DeviceAccess } from '../waiting/device-access.js';
import { CALL_TIME_LIMIT, LATE_WRITE, RETRY_PAUSE, WRITE_ORDER_PATIENCE } from '../waiting/limits.js';
import type { Demand, OutputStatus, Standing } from './demand.js';
import { FanKeeper } from './fan-keeper.js';
import { GpuRest } from './gpu-rest.js';
import { OtherWriters } from './other-writers.js';
import { OutputWriter } from './output-writer.js';
import { ReadBack } from './read-back.js';
import { WriteFaults } from './write-faults.js';

/** What an output needs to know of the others, which may be the same file under another spelling. */
export interface OutputPeers {
  /** Whether a later demand has been tried on the same file. */
  isOverruled(output: Output, demand: Demand): boolean;
  /** What to write for a demand. It is a peer's where that cools more and its kind lets that stand. */
  standing(output: Output, demand: Demand): Standing;
  /** The value that stands on the file at this real path, unless it has none or is handed back. */
  drivenAt(realPath: string): string | undefined;
  /** Asks for `writeWaiting` to be called, after fresh demands. */
  retry(output: Output): void;
  /** One for each real file, so that no spelling takes another's write for someone else's. */
  otherWritersOf(file: WritableFile): OtherWriters;
  /** One has moved, so the others may have too. */
  findAll(): void;
  /** It has switched its device between us and the firmware. */
  onSwitched(file: WritableFile): void;
  onChange(): void;
  /** A fan has stalled or recovered, or has turned for the first time. */
  onFanChange(): void;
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
  readonly writer: OutputWriter;
  readonly fan: FanKeeper | undefined;
  private readonly gpu = new GpuRest();
  /** When its firmware needs to be written to again. */
  private refreshAt = Infinity;
  /** To be written, in order, as far as `turnHasCome`. */
  private waiting: Demand[] = [];
  private turnHasCome = 0;
  private writing = false;
  private writingSince = Infinity;
  private seenWritingSince = NaN;
  private wasSlow = false;
  private lastApplied: string | null = null;
  private lastWarning: string | undefined;
  private retryTimer: ReturnType<typeof setTimeout> | undefined;
  private closed = false;

  constructor(
    private readonly host: Host,
    private readonly access: DeviceAccess,
    originals: Originals,
    readonly tracker: DeviceTracker,
    public plan: HandBackPlan,
    private readonly peers: OutputPeers,
    fanSettings?: FanSettings,
  ) {
    this.rules = fileRulesOf(tracker.selector);
    this.faults = new WriteFaults(host.log);
    this.readBack = new ReadBack(access.outputFiles(tracker), tracker, this.rules, (change) =>
      host.log('warning', `${this.plan.name}: ${change} by another program, firmware or a reset. Putting it back.`),
    );
    this.fan =
      fanSettings &&
      new FanKeeper(access.tachometerFiles(tracker), tracker, fanSettings, {
        name: () => this.plan.name,
        log: host.log,
        onDuty: () => this.refresh(),
        onChange: () => peers.onFanChange(),
      });
    this.writer = new OutputWriter(originals, tracker, this.rules, this.readBack, this.fan);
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

  /** It was asked for `auto`, and has got it. */
  get isHandedBack(): boolean {
    return [this.demands.get('')?.value, this.lastApplied ?? undefined].every((value) => this.writer.meansAuto(value));
  }

  get status(): OutputStatus | undefined {
    const { unapplied } = this;
    const demand = unapplied ?? [...this.demands.values()].at(-1);
    const problem = unapplied
      ? (this.faults.problem ?? (this.isLate(unapplied) ? NO_ANSWER : 'it is being written'))
      : null;
    const extras = { stalled: this.fan?.watch.isStalled, asleep: this.gpu.isAsleep || undefined };
    return demand && { name: this.plan.name, asked: demand.value, applied: this.lastApplied, problem, ...extras };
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
    this.refreshAt = Infinity;
    this.fan?.expect(undefined);
  }

  /** Has every demand written again, or only those that have not reached it. */
  rewrite(all: boolean): void {
    if (all) for (const demand of this.demands.values()) demand.applied = false;
    this.writeAgain(({ applied }) => !applied);
  }

  /** Call every second or two. It reads the tachometer, feeds the firmware's watchdog and follows a GPU's sleep. */
  tend(): void {
    if (this.gpu.hasChanged()) {
      this.fan?.forgetMotion();
      if (!this.gpu.isAsleep) this.rewrite(true);
      this.peers.onChange();
    }
    if (now() >= this.refreshAt) this.refresh();
    const demand = this.fan && !this.gpu.isAsleep ? this.demands.get('') : undefined;
    // Another name for the same fan writes it now, but this one's tachometer still counts.
    if (demand && this.peers.isOverruled(this, demand)) this.fan!.expect(wholeInteger(this.peers.drivenAt(this.file!)));
    this.fan?.tend();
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
    const yields = ({ needsCooling }: Demand) => this.rules.yieldsAtRest && !needsCooling;
    const stands = (demand: Demand) => demand.applied && !yields(demand) && !this.peers.isOverruled(this, demand);
    if (this.writing || unapplied || ![...this.demands.values()].some(stands)) return;
    if (this.gpu.allowsLook() && (await this.readBack.differs())) this.rewrite(true);
  }

  /** Puts it on record without writing it. One that cannot be found has nothing to hand back. */
  async recordAsFound(): Promise<void> {
    const file = orUndefined(() => this.access.findOutput(this.tracker));
    if (file) await this.writer.custody.recordAsFound(file, this.plan, () => this.closed);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.retryTimer);
    this.readBack.close();
    this.fan?.close();
  }

  /** Writes its demands again, though they have reached it. One that fails is retried at its own pace. */
  private refresh(): void {
    if (this.faults.problem === undefined) this.writeAgain(() => true);
  }

  private writeAgain(isChosen: (demand: Demand) => boolean): void {
    for (const demand of this.demands.values())
      if (isChosen(demand) && !this.waiting.includes(demand)) this.waiting.push(demand);
    this.waiting.sort((a, b) => a.order - b.order);
    if (this.waiting.length > 0) this.peers.retry(this);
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
    if (this.closed) return;
    if (this.unapplied)
      this.retryTimer = setTimeout(() => this.rewrite(false), (this.faults.pause || RETRY_PAUSE.soon) * 1000);
    // A short watchdog would lapse between two polls.
    else if (this.refreshAt < Infinity)
      this.retryTimer = setTimeout(() => this.tend(), Math.max(0, this.refreshAt - now()) * 1000 + 1);
  }

  private async attempt(demand: Demand): Promise<void> {
    try {
      const file = this.access.findOutput(this.tracker);
      if (this.file !== file.realPath) this.peers.findAll();
      this.file = file.realPath;
      await this.access.turns.take(file.realPath, () => this.write(file, demand));
    } catch (error) {
      demand.applied = false;
      this.faults.failed(this.plan.name, demand.value, error);
    }
  }

  private async write(file: WritableFile, demand: Demand): Promise<void> {
    const { peers, plan, gpu } = this;
    // The daemon is stopping, or the output has been given up, while this waited.
    const isOver = () => this.closed || !this.demands.has(demand.key);
    if (isOver()) return;
    this.refreshAt = Infinity;
    gpu.follow(file);
    if (gpu.hasChanged()) this.fan?.forgetMotion();
    if (gpu.isAsleep || peers.isOverruled(this, demand)) {
      demand.applied = true;
      return;
    }
    const written = await this.writer.write({
      file,
      plan,
      others: peers.otherWritersOf(file),
      failingSince: this.faults.failingSince,
      standing: () => peers.standing(this, demand),
      isOver,
      onTry: () => (demand.tried = true),
    });
    if (!written) return;
    const { value, isPulse, warning } = written;
    if (warning && warning !== this.lastWarning)
      this.host.log('warning', `${plan.name}: ${(this.lastWarning = warning)}`);
    demand.applied = true;
    this.lastApplied = value;
    if (!this.writer.meansAuto(value)) this.refreshAt = now() + (this.rules.refreshPeriod?.(file) ?? Infinity);
    if (isModeSwitch(this.tracker.selector)) peers.onSwitched(file);
    this.faults.succeeded(plan.name, value, this.writer.meansAuto(value));
    if (!demand.logged && !isPulse) this.host.log('info', `${plan.name} = ${value}`, plan.name);
    demand.logged ||= !isPulse;
  }
}
