import type { Config, DeviceResource } from '../config/types.js';
import type { Engine } from '../engine/engine.js';
import type { EngineEvent } from '../engine/events.js';
import { FASTEST_POLL, PollSchedule, SLOWEST_POLL } from '../engine/poll-schedule.js';
import { orUndefined } from '../errors.js';
import { now } from '../system/time.js';
import { Dispatcher } from './dispatcher.js';
import type { Host } from './host.js';
import { awaitFirstReading, FIRST_READ_PATIENCE_MS } from './inputs/first-readings.js';
import { Inputs } from './inputs/inputs.js';
import { InterruptibleSleep } from './interruptible-sleep.js';
import { LIVE_STATUS_FILE, liveStatusOf } from './live-status.js';
import { Statistics } from './metrics/statistics.js';
import { Hardware } from './outputs/hardware.js';
import { withoutRepeats } from './reload.js';
import { SuspendDetector } from './suspend-detector.js';

/** A step waits this long for its readings. One that comes later gets a step of its own. */
const READ_PATIENCE_MS = 30;
/** Outputs are checked after a poll when this many seconds have passed, and without a poll after the longer time. */
const SHORTEST_UPKEEP = 0.5;
const LONGEST_UPKEEP = SLOWEST_POLL + 0.25;

export interface LoopOptions {
  /** A fixed polling period, in seconds. */
  interval?: number;
  /** Read and decide, but write nothing at all. */
  dryRun?: boolean;
  /** Seconds between the orderly power-off and the forced one. */
  haltDeadline?: number;
}

/** Reads, steps the engine, acts and sleeps. Nothing in a turn waits long for a device, a program or a log. */
export class ControlLoop {
  readonly sleep = new InterruptibleSleep();
  readonly inputs: Inputs;
  readonly hardware: Hardware | undefined;
  readonly dispatcher: Dispatcher;
  readonly statistics = new Statistics();
  private schedule: PollSchedule;
  private readonly suspend: SuspendDetector;
  /** When the first reading was taken. The engine's time counts from there. */
  private origin = NaN;
  private polledAt = -Infinity;
  private nextPoll = 0;
  private upkeptAt = -Infinity;
  private publishedRevision = -1;

  constructor(
    private readonly host: Host,
    public engine: Engine,
    private readonly options: LoopOptions,
    onBug: (error: unknown) => void,
  ) {
    this.inputs = new Inputs(host.sysfs, this.sleep.interrupt);
    this.hardware = options.dryRun ? undefined : new Hardware(host, this.readSoon, onBug);
    this.dispatcher = new Dispatcher(host, this.inputs, this.hardware, options.haltDeadline);
    this.schedule = new PollSchedule(engine, options.interval);
    this.suspend = new SuspendDetector(host.sysfs);
  }

  /** The engine's time, to the millisecond. */
  get t(): number {
    return Math.round((now() - this.origin) * 1000) / 1000;
  }

  /** For kernel events. A storm of them makes it poll no faster than it would near an edge. */
  readonly readSoon = (): void => {
    this.nextPoll = Math.min(this.nextPoll, this.polledAt + FASTEST_POLL);
    this.upkeptAt = Math.min(this.upkeptAt, now() - SHORTEST_UPKEEP);
    this.hardware?.watchClosely();
    this.sleep.interrupt();
  };

  /** Takes the first readings and the first step. Throws if no sensor can be read. */
  async begin(isStopping: () => boolean): Promise<void> {
    await this.attach(this.engine);
    await awaitFirstReading(this.inputs, this.engine, isStopping);
    if (isStopping()) return;
    this.origin = now();
    if (this.hardware?.originals.inherited) this.engine.presumeHot();
    this.firstStep(this.engine.step(0, this.inputs.latest()));
  }

  async switchTo(engine: Engine): Promise<void> {
    await this.attach(engine);
    await this.inputs.poll(FIRST_READ_PATIENCE_MS);
    const former = this.engine;
    this.statistics.account(former, this.t);
    this.engine = engine;
    this.schedule = new PollSchedule(engine, this.options.interval);
    engine.adopt(former);
    this.dispatcher.handBackDroppedActions(former, engine);
    this.firstStep(withoutRepeats(former, engine, engine.step(this.t, this.inputs.latest())), former.config);
  }

  /** Sleeps until something is due or the sleep is interrupted. */
  async rest(): Promise<void> {
    const upkeep = this.upkeptAt + Math.min(LONGEST_UPKEEP, (this.host.service?.watchdog ?? Infinity) / 3);
    const due = Math.min(this.nextPoll, upkeep, this.inputs.earliestTimeout);
    await this.sleep.until(due);
    this.statistics.noteDelay(now() - due);
  }

  async turn(): Promise<void> {
    const upkeepPeriod = Math.min(SHORTEST_UPKEEP, (this.host.service?.watchdog ?? Infinity) / 4);
    const upkeepIsDue = now() >= this.upkeptAt + upkeepPeriod;
    const slept = upkeepIsDue && this.suspend.hasSlept();
    if (slept) this.engine.forgetHistory();

    const polls = slept || now() >= this.nextPoll;
    if (polls) await this.inputs.poll(READ_PATIENCE_MS);
    const { t, engine } = this;
    this.statistics.account(engine, t);
    this.act(engine.step(t, this.inputs.latest()));
    this.plan(t, polls);
    this.hardware?.followEdges();

    if (slept) {
      this.host.log('notice', 'The machine has slept. Writing every output again.');
      this.hardware?.rewriteAll();
    }
    if (upkeepIsDue) this.upkeep();
  }

  private async attach(engine: Engine): Promise<void> {
    this.inputs.use(engine.inputs as DeviceResource[]);
    await this.hardware?.use(engine);
  }

  private firstStep(events: readonly EngineEvent[], former?: Config): void {
    this.publishedRevision = -1;
    this.act(events);
    this.plan(this.t, true);
    this.hardware?.releaseAbandoned(this.engine, former);
    this.hardware?.followEdges();
  }

  private act(events: readonly EngineEvent[]): void {
    const { engine } = this;
    if (events.length === 0 && engine.revision === this.publishedRevision) return;
    this.dispatcher.dispatch(engine, events);
    this.statistics.count(events);
    this.publishedRevision = engine.revision;
    // Only `status` reads this, and a disk that cannot take it is reported for the state file.
    if (this.hardware) orUndefined(() => this.host.state.write(LIVE_STATUS_FILE, JSON.stringify(liveStatusOf(engine))));
  }

  private plan(t: number, polled: boolean): void {
    const { origin, engine, inputs } = this;
    const wanted = Math.max(origin + this.schedule.next(t), Math.min(inputs.earliestDue, origin + engine.deadline));
    this.nextPoll = polled ? wanted : Math.min(this.nextPoll, wanted);
    if (polled) this.polledAt = now();
  }

  private upkeep(): void {
    this.upkeptAt = now();
    this.hardware?.maintain(this.engine);
    if (this.host.service && this.host.service.watchdog < Infinity) this.host.service.notify('WATCHDOG=1');
  }
}
