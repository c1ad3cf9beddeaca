import type { ActionResource } from '../../config/types.js';
import { prefixOf } from '../../devices/value-prefix.js';
import type { Host } from '../host.js';
import { RETRY_PAUSE } from '../waiting/limits.js';

/** Broadcasts that wait for a slow one. Beyond this, earlier steps' are dropped: only the last one lasts anyway. */
const MAX_WAITING = 8;

interface ProgramDemand {
  value: string;
  /** Demands of one step of the engine have the same number here. */
  step: number;
  failure?: string;
}

/** Runs one resource's program, for one value at a time and in order. A user's program is run until it works. */
export class ProgramLane {
  /** What it should be left with: the values of the latest step, and earlier ones for other keys. */
  private demands: ProgramDemand[] = [];
  private waiting: ProgramDemand[] = [];
  private running: Promise<void> | undefined;
  private lastFailure: string | undefined;
  /** In seconds. */
  private pause = 0;
  private retryTimer: ReturnType<typeof setTimeout> | undefined;
  private closed = false;

  constructor(
    private readonly host: Host,
    public resource: ActionResource,
  ) {}

  get values(): string[] {
    return this.demands.map(({ value }) => value);
  }

  want(value: string, step: number): void {
    const outlasts = (each: ProgramDemand) => each.step === step || prefixOf(each.value) !== prefixOf(value);
    const demand = { value, step };
    this.demands = [...this.demands.filter(outlasts), demand];
    // A user's program may be what cools, so its newest values never wait behind older ones.
    if (this.resource.kind.runsUsersProgram) this.waiting = this.waiting.filter(outlasts);
    else if (this.waiting.length >= MAX_WAITING && this.waiting[0]!.step !== step) this.waiting.shift();
    this.pause = 0;
    this.enqueue([demand]);
  }

  /** Whatever a user's program has set may have been undone. */
  repeat(): void {
    if (this.resource.kind.runsUsersProgram) this.enqueue(this.demands);
  }

  /** Lets it finish what is waiting, or with `atOnce` only what is running. Resolves to the values that it is left with. */
  async close(atOnce: boolean): Promise<string[] | undefined> {
    this.closed = true;
    clearTimeout(this.retryTimer);
    const isCutShort = atOnce && this.waiting.splice(0).length > 0;
    await this.running;
    return isCutShort || this.demands.some(({ failure }) => failure) ? undefined : this.values;
  }

  private enqueue(demands: ProgramDemand[]): void {
    if (this.closed) return;
    this.waiting.push(...demands.filter((each) => !this.waiting.includes(each)));
    if (this.waiting.length > 0) this.running ??= this.work();
  }

  private async work(): Promise<void> {
    clearTimeout(this.retryTimer);
    for (let demand = this.waiting.shift(); demand; demand = this.waiting.shift()) await this.run(demand);
    this.running = undefined;
    // What followed a failure is run again too, so that the last value is still the last.
    const first = this.demands.findIndex(({ failure }) => failure !== undefined);
    const failed = first < 0 ? [] : this.demands.slice(first);
    if (failed.length === 0) this.lastFailure = undefined;
    if (failed.length === 0 || this.closed || !this.resource.kind.runsUsersProgram) return;
    this.pause = Math.min(RETRY_PAUSE.refused, this.pause * 2 + RETRY_PAUSE.soon);
    this.retryTimer = setTimeout(() => this.enqueue(failed), this.pause * 1000);
  }

  private async run(demand: ProgramDemand): Promise<void> {
    const { kind, settings, name } = this.resource;
    const command = kind.command?.(settings, demand.value);
    const failure = await (command && this.host.runProgram?.(command.words, command.timeLimit, command.environment));
    demand.failure = failure;
    if (failure === undefined || failure === this.lastFailure) return;
    this.lastFailure = failure;
    const next = kind.runsUsersProgram ? ' Trying again until it works.' : '';
    this.host.log('error', `${name}: running "${command!.words[0]}" failed: ${failure}.${next}`);
  }
}
