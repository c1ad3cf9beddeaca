import { runsUsersProgram, writtenResources } from '../../config/resources.js';
import type { ActionResource, Config, Resource } from '../../config/types.js';
import { prefixOf } from '../../devices/plain-file-rules.js';
import { TIMED_OUT, within } from '../../system/time.js';
import { logHandBack } from '../hand-back/hand-back.js';
import { Originals } from '../hand-back/originals.js';
import { handBackPrograms } from '../hand-back/programs.js';
import type { ProgramRecord } from '../hand-back/state-file.js';
import type { Host } from '../host.js';
import { HAND_BACK_TIME_LIMIT, RETRY_PAUSE } from '../waiting/limits.js';
import { onExitOf, valuesAt } from './output-plan.js';

/** Broadcasts that wait for a slow one. Beyond this the oldest are dropped: only the last one lasts anyway. */
const MAX_WAITING = 8;
/** In seconds: how long a stop waits for programs that hand nothing back. */
const LAST_WORDS_PATIENCE = 3;

interface Lane {
  resource: ActionResource;
  waiting: string[];
  lastValue: string;
  running?: Promise<void>;
  lastFailure?: string;
  /** In seconds. */
  pause: number;
  retryTimer?: ReturnType<typeof setTimeout>;
}

/** Runs the programs of resources beside the control loop. Each resource runs one at a time, in order. */
export class Actions {
  private readonly lanes = new Map<string, Lane>();
  private closed = false;

  /** A dry run has no `originals`. */
  constructor(
    private readonly host: Host,
    private readonly originals: Originals | undefined,
  ) {}

  /** With `onlyIfNew`, a value that it has been given last is not repeated. */
  carryOut(config: Config, resource: Resource, value: string, onlyIfNew = false): void {
    if (resource.role !== 'action' || (onlyIfNew && this.lanes.get(resource.name)?.lastValue === value)) return;
    const lane = this.lanes.get(resource.name) ?? { resource, waiting: [], lastValue: value, pause: 0 };
    this.lanes.set(resource.name, Object.assign(lane, { resource, lastValue: value, pause: 0 }));
    this.record(config, lane);
    // A user's program may be what cools, so its newest value never waits behind older ones.
    if (runsUsersProgram(resource)) lane.waiting = lane.waiting.filter((each) => prefixOf(each) !== prefixOf(value));
    this.enqueue(lane, value);
  }

  /** After a sleep, whatever a user's program has set may have been reset. */
  repeatAll(): void {
    for (const lane of this.lanes.values()) {
      if (runsUsersProgram(lane.resource) && lane.waiting.length === 0) this.enqueue(lane, lane.lastValue);
    }
  }

  /** Call after the first step of a config. Hands back what a crashed run or an earlier config left, and it lacks. */
  async use(config: Config): Promise<void> {
    const kept = new Set(writtenResources(config).map(({ name }) => name));
    const dropped = [...this.lanes].filter(([name]) => !kept.has(name));
    for (const [name] of dropped) this.lanes.delete(name);
    for (const lane of this.lanes.values()) {
      const resource = config.resourceByName.get(lane.resource.name)!;
      if (resource.role === 'action') this.record(config, Object.assign(lane, { resource }));
    }
    const records = this.originals?.halting
      ? []
      : (this.originals?.programs.filter(({ name }) => !kept.has(name)) ?? []);
    await this.handBack(
      dropped.map(([, lane]) => lane),
      records,
    );
  }

  /** Returns whether everything was handed back. During a halt, it only lets the programs finish. */
  async release(): Promise<boolean> {
    this.closed = true;
    const lanes = [...this.lanes.values()];
    const records = this.originals?.halting ? [] : (this.originals?.programs ?? []);
    const lastWords = within(LAST_WORDS_PATIENCE * 1000, Promise.all(lanes.map(async ({ running }) => running)));
    const handedBack = await within(HAND_BACK_TIME_LIMIT * 1000, this.handBack(lanes, records));
    await lastWords;
    if (handedBack !== TIMED_OUT) return handedBack;
    for (const { name } of this.originals!.programs)
      logHandBack(this.host.log, { name, failure: 'its program has not ended' });
    return false;
  }

  private async handBack(lanes: Lane[], records: ProgramRecord[]): Promise<boolean> {
    for (const lane of lanes) clearTimeout(lane.retryTimer);
    const results = await Promise.all(
      records.map(async (record) => {
        const lane = lanes.find(({ resource }) => resource.name === record.name);
        // If nothing was waiting, its last value has been tried.
        const isThere = lane?.waiting.length === 0 && lane.lastValue === record.value;
        if (lane) lane.waiting = [];
        await lane?.running;
        if (!isThere || lane.lastFailure !== undefined) return handBackPrograms(this.host, this.originals!, [record]);
        this.originals!.update({ programs: this.originals!.programs.filter((each) => each !== record) });
        return [];
      }),
    );
    for (const result of results.flat()) logHandBack(this.host.log, result);
    return results.flat().every(({ failure }) => !failure);
  }

  /** To restore a user's program is to run it with level 0's value. That is on record before it first runs. */
  private record(config: Config, { resource }: Lane): void {
    const { originals } = this;
    if (!originals) return;
    const onExit = onExitOf(config, resource);
    const idleValue = runsUsersProgram(resource)
      ? valuesAt(config, (level) => level === 0)
          .get(resource)
          ?.at(-1)
      : undefined;
    const value = onExit === 'restore' ? idleValue : onExit === 'keep' ? undefined : onExit;
    const command = value === undefined ? undefined : resource.kind.command?.(resource.settings, value);
    const others = originals.programs.filter(({ name }) => name !== resource.name);
    originals.update({ programs: command ? [...others, { name: resource.name, value: value!, command }] : others });
  }

  private enqueue(lane: Lane, value: string): void {
    clearTimeout(lane.retryTimer);
    if (lane.waiting.push(value) > MAX_WAITING) lane.waiting.shift();
    lane.running ??= this.work(lane);
  }

  private async work(lane: Lane): Promise<void> {
    for (let value = lane.waiting.shift(); value !== undefined; value = lane.waiting.shift()) {
      const { kind, settings, name } = lane.resource;
      const command = kind.command?.(settings, value);
      const failure = await (command && this.host.runProgram?.(command.words, command.timeLimit, command.environment));
      if (failure !== undefined && failure !== lane.lastFailure) {
        const next = kind.runsUsersProgram ? ' Trying again until it works.' : '';
        this.host.log('error', `${name}: running "${command!.words[0]}" failed: ${failure}.${next}`);
      }
      lane.lastFailure = failure;
    }
    lane.running = undefined;
    const isWanted = !this.closed && this.lanes.get(lane.resource.name) === lane;
    if (lane.lastFailure === undefined || !lane.resource.kind.runsUsersProgram || !isWanted) return;
    lane.pause = Math.min(RETRY_PAUSE.refused, lane.pause * 2 + RETRY_PAUSE.soon);
    lane.retryTimer = setTimeout(() => this.enqueue(lane, lane.lastValue), lane.pause * 1000);
  }
}
