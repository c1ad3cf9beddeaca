import type { Config } from '../config/types.js';
import type { Engine } from '../engine/engine.js';
import type { EngineEvent } from '../engine/events.js';
import { FASTEST_POLL, PollSchedule, SLOWEST_POLL } from '../engine/poll-schedule.js';
import { hasCome } from '../base/time.js';
import { now, pause } from '../system/time.js';
import { Dispatcher } from './dispatcher.js';
import { DrillGuard } from './drills/drill-guard.js';
import type { Host } from './host.js';
import { awaitFirstReading } from './inputs/first-readings.js';
import { Input } from './inputs/input.js';
import { Inputs } from './inputs/inputs.js';
import { InterruptibleSleep } from './interruptible-sleep.js';
import { KnownDevices } from './known-devices.js';
import { liveStatusOf } from './live-status.js';
import { Statistics } from './metrics/statistics.js';
import { Hardware } from './outputs/hardware.js';
import { withoutRepeats } from './reload.js';
import { StatusPublisher } from './status-publisher.js';
import { SuspendDetector } from './suspend-detector.js';
import { CallLimiter } from './waiting/call-limiter.js';
import { DeviceAccess } from './waiting/device-access.js';
import { CALL_TIME_LIMIT, FIRST_READ_PATIENCE, READ_PATIENCE } from './waiting/limits.js';
import { Watchdog } from './watchdog.js';

/** Outputs are checked after a poll when this many seconds have passed, and without a poll after the longer time. */
const SHORTEST_UPKEEP = 0.5;
const LONGEST_UPKEEP = SLOWEST_POLL + 0.25;

/** A step that is this many seconds late shows that the process was held up. */
const STALL = 0.5;

const PUBLISH_LEARNING_SECONDS = 10;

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
  readonly access: DeviceAccess;
  readonly inputs: Inputs;
  readonly hardware: Hardware | undefined;
  readonly dispatcher: Dispatcher;
  readonly statistics = new Statistics();
  private schedule: PollSchedule;
  private readonly status: StatusPublisher | undefined;
  private readonly drills: DrillGuard | undefined;
  private readonly watchdog: Watchdog;
  private readonly suspend: SuspendDetector;
  /** When the first reading was taken. The engine's time counts from there. */
  private origin = NaN;
  private polledAt = -Infinity;
  private nextPoll = 0;
  private wakesAt = Infinity;
  private upkeptAt = -Infinity;
  private publishedRevision = -1;
  private learningPublishedAt = 0;
  private mustRetryWrites = false;

  constructor(
    private readonly host: Host,
    public engine: Engine,
    private readonly options: LoopOptions,
    known: KnownDevices,
    private readonly onBug: (error: unknown) => void,
  ) {
    this.access = new DeviceAccess(host.sysfs, known);
    // Reads of sensors end all the time, so they are no sign that a hand-back is getting anywhere.
    this.inputs = new Inputs(new CallLimiter(host.sysfs), known, this.sleep.interrupt, host.captureProgram);
    if (!options.dryRun) {
      const outputs = () => this.hardware!.outputs.all.flatMap(({ status }) => status ?? []);
      this.status = new StatusPublisher(host.state, () => liveStatusOf(this.engine, outputs()));
      this.drills = new DrillGuard(host, this.access.calls.for('drill'), options.interval);
      this.hardware = new Hardware(host, this.access, {
        wake: this.readSoon,
        stepSoon: this.sleep.interrupt,
        onChange: this.status.publishSoon,
        onBug,
      });
      this.inputs.isStalled = (fan) => this.hardware!.outputs.isStalled(fan);
    }
    this.dispatcher = new Dispatcher(host, this.inputs, this.hardware, options.haltDeadline);
    this.schedule = new PollSchedule(engine, options.interval);
    this.watchdog = new Watchdog(host);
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
    this.mustRetryWrites = true;
    this.sleep.interrupt();
  };

  /** Takes the first readings and the first step. Throws if no sensor can be read within the longest grace. */
  async begin(isCancelled: () => boolean): Promise<void> {
    const { engine, hardware, host } = this;
    this.inputs.use(this.inputs.prepare(engine), engine.inputs);
    const { all } = this.inputs;
    const poll = () => this.pollForFirstTime(engine, all);
    const originals = hardware?.originals;
    // Outputs are tied to their devices now, since others may appear while it waits.
    hardware?.outputs.use(engine.config);
    await this.drills?.endAnyDrill();
    // A crashed run may have left the machine hot and its fans in our hands, so this one stays whatever it can read.
    if (originals?.followsCrash) {
      await poll();
      // A halt is not taken up again over the head of a sensor that is only slow.
      const isSlow = () => originals.halting && all.some(({ isPending }) => isPending) && !isCancelled();
      for (const end = now() + CALL_TIME_LIMIT; now() < end && isSlow();) await pause(READ_PATIENCE * 1000);
    } else {
      const patience = engine.voters.reduce((longest, { watcher }) => Math.max(longest, watcher.grace), 0);
      const onDelay = (reasons: string[]) => {
        host.log('warning', [`No sensor has a reading yet. Waiting up to ${patience} s for one.`, ...reasons]);
        host.service?.notify(`EXTEND_TIMEOUT_USEC=${Math.ceil(patience + CALL_TIME_LIMIT) * 1e6}`);
      };
      const start = now();
      await awaitFirstReading(all, engine, { patience, poll, isCancelled, onDelay });
      // The wait counts against the grace of those that still fail.
      if (now() > start + STALL) for (const voter of engine.voters) voter.presumeFailingSince(start - now());
    }
    if (isCancelled()) return;
    this.origin = now();
    this.suspend.hasSlept();
    hardware?.use(engine);
    if (originals?.followsCrash) engine.resume(originals.engineMemory, originals.halting);
    this.firstStep(engine.step(0, this.inputs.latest()));
  }

  /** Reads a new config's sensors, while the loop goes on with the old one. Throws if none can be read. */
  async prepare(engine: Engine, isCancelled: () => boolean): Promise<Input[]> {
    const inputs = this.inputs.prepare(engine);
    try {
      await this.drills?.endAnyDrill();
      const poll = () => this.pollForFirstTime(engine, inputs);
      await awaitFirstReading(inputs, engine, { patience: 0, poll, isCancelled });
      return inputs;
    } catch (error) {
      this.inputs.discard(inputs);
      this.drills?.allowDrillsOf(this.engine.config);
      this.hardware?.useZones(this.engine);
      throw error;
    }
  }

  /** Call right after a turn, with the inputs that were prepared for the engine. */
  switchTo(engine: Engine, inputs: Input[]): void {
    const former = this.engine;
    this.inputs.use(inputs, engine.inputs);
    this.hardware?.use(engine);
    this.statistics.account(former, this.t);
    this.engine = engine;
    this.schedule = new PollSchedule(engine, this.options.interval);
    engine.adopt(former);
    this.firstStep(
      withoutRepeats(former, engine, engine.step(this.t, this.inputs.latest()), this.hardware?.outputs),
      former.config,
    );
  }

  /** Hands the hardware back. Returns whether all of it is back. With `keepVotes`, the next run carries on from this. */
  async release(keepVotes: boolean): Promise<boolean> {
    const { hardware } = this;
    this.inputs.close();
    if (!hardware) return true;
    await this.drills?.close();
    const results = await Promise.all([hardware.release(), this.dispatcher.actions.release()]);
    if (!keepVotes && !hardware.originals.halting) hardware.originals.update({ engine: undefined });
    this.status?.close();
    return results.every(Boolean);
  }

  /** Sleeps until something is due or the sleep is interrupted. */
  async rest(): Promise<void> {
    const upkeep = this.upkeptAt + Math.min(LONGEST_UPKEEP, this.watchdog.period / 3);
    const due = Math.min(this.nextPoll, upkeep, this.inputs.earliestTimeout);
    this.wakesAt = Math.max(due, now());
    await this.sleep.until(due);
    this.statistics.noteDelay(now() - this.wakesAt);
  }

  async turn(): Promise<void> {
    const upkeepPeriod = Math.min(SHORTEST_UPKEEP, this.watchdog.period / 4);
    const upkeepIsDue = now() >= this.upkeptAt + upkeepPeriod;
    let polls = hasCome(this.nextPoll, now());
    if (polls) await this.inputs.poll(READ_PATIENCE);
    if (now() > this.wakesAt + STALL) this.engine.sensors.noteGap();
    // Asked right before the step, so that no decision rests on a reading from before a sleep.
    const slept = this.suspend.hasSlept();
    if (slept) {
      this.engine.forgetHistory();
      for (const input of this.inputs.all) input.forgetReading();
      await this.inputs.poll(FIRST_READ_PATIENCE);
      polls = true;
    }
    const { t, engine } = this;
    this.statistics.account(engine, t);
    this.act(engine.step(t, this.inputs.latest()));
    this.plan(t, polls);
    this.hardware?.zones.follow();

    if (slept) {
      this.host.log('notice', 'The machine has slept. Writing every output again.');
      this.hardware?.rewriteAll();
      this.dispatcher.actions.repeatAll();
    }
    if (upkeepIsDue) this.upkeep();
  }

  private async pollForFirstTime({ config }: Engine, inputs: Input[]): Promise<void> {
    await this.hardware?.zones.enable(config);
    await this.inputs.poll(FIRST_READ_PATIENCE, inputs);
  }

  private firstStep(events: readonly EngineEvent[], former?: Config): void {
    this.publishedRevision = -1;
    this.drills?.allowDrillsOf(this.engine.config);
    this.act(events);
    this.plan(this.t, true);
    this.hardware?.releaseAbandoned(this.engine, former);
    this.dispatcher.actions.use(this.engine).catch(this.onBug);
    this.hardware?.zones.follow();
  }

  private act(decisions: readonly EngineEvent[]): void {
    const { engine } = this;
    const stalls = this.hardware?.stalls;
    const events = stalls?.hasNews ? [...stalls.takeEvents(decisions[0]?.t ?? this.t), ...decisions] : decisions;
    if (events.length === 0 && engine.revision === this.publishedRevision) return this.publishLearning();
    this.dispatcher.dispatch(engine, events);
    this.statistics.count(events);
    this.publishedRevision = engine.revision;
    this.status?.publish();
  }

  /** A governor learns on while no vote changes. */
  private publishLearning(): void {
    if (!this.engine.learns || this.t < this.learningPublishedAt + PUBLISH_LEARNING_SECONDS) return;
    this.learningPublishedAt = this.t;
    this.status?.publish();
  }

  private plan(t: number, polled: boolean): void {
    const { origin, engine, inputs } = this;
    inputs.noteOutcomes(engine.sensors);
    const wanted = Math.max(origin + this.schedule.next(t), Math.min(inputs.earliestDue, origin + engine.deadline));
    const appointment = this.options.interval === undefined ? inputs.earliestAppointment : Infinity;
    this.nextPoll = Math.min(polled ? Infinity : this.nextPoll, wanted, appointment);
    if (polled) this.polledAt = now();
  }

  private upkeep(): void {
    this.upkeptAt = now();
    if (this.mustRetryWrites) this.hardware?.outputs.retryFailed();
    this.mustRetryWrites = false;
    this.hardware?.maintain(this.engine);
    this.dispatcher.actions.handBackLeftovers(this.engine).catch(this.onBug);
    this.drills?.endAbandonedDrills().catch(this.onBug);
    this.watchdog.feed(this.engine, this.hardware?.isStuck ?? false);
  }
}
