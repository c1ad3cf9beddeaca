import { writtenResources } from '../../config/resources.js';
import type { ActionResource, Config, Resource } from '../../config/types.js';
import { Engine } from '../../engine/engine.js';
import { TIMED_OUT, within } from '../../system/time.js';
import { logHandBack } from '../hand-back/hand-back.js';
import { Originals } from '../hand-back/originals.js';
import { handBackPrograms } from '../hand-back/programs.js';
import type { ProgramRecord } from '../hand-back/state-file.js';
import type { Host } from '../host.js';
import { HAND_BACK_TIME_LIMIT } from '../waiting/limits.js';
import { onExitOf, stillNeeded, valuesAt } from './output-plan.js';
import { ProgramLane } from './program-lane.js';

/** In seconds: how long a stop waits for programs that hand nothing back. */
const LAST_WORDS_PATIENCE = 3;

/** Runs the programs of resources beside the control loop, and hands back what they have set. */
export class Actions {
  private readonly lanes = new Map<string, ProgramLane>();
  private readonly handingBack = new Map<string, Promise<boolean>>();
  private mayHaveLeftovers = false;
  /** Those that have had their hand-back under this config, however it went. */
  private readonly triedLeftovers = new Set<string>();
  private stepCount = 0;

  /** A dry run has no `originals`. */
  constructor(
    private readonly host: Host,
    private readonly originals: Originals | undefined,
  ) {}

  /** Call before the values of each step of the engine. */
  beginStep(): void {
    this.stepCount++;
  }

  valuesOf({ name }: Resource): string[] {
    return this.lanes.get(name)?.values ?? [];
  }

  carryOut(config: Config, resource: Resource, value: string): void {
    if (resource.role !== 'action' || !resource.kind.command) return;
    const lane = this.lanes.get(resource.name) ?? new ProgramLane(this.host, resource);
    if (!this.lanes.has(resource.name) || lane.resource !== resource) this.record(config, resource);
    this.lanes.set(resource.name, Object.assign(lane, { resource }));
    lane.want(value, this.stepCount);
  }

  /** After a sleep. */
  repeatAll(): void {
    for (const lane of this.lanes.values()) lane.repeat();
  }

  /** Call after the first step of a config. Hands back what a crashed run or an earlier config left, and it lacks. */
  use(engine: Engine): Promise<void> {
    const { config } = engine;
    const written = new Map(
      writtenResources(config).flatMap((each) => (each.role === 'action' ? [[each.name, each]] : [])),
    );
    const dropped = new Map([...this.lanes].filter(([name]) => !written.has(name)));
    for (const [name, lane] of this.lanes) {
      if (dropped.has(name)) this.lanes.delete(name);
      else this.record(config, (lane.resource = written.get(name)!));
    }
    this.mayHaveLeftovers = true;
    this.triedLeftovers.clear();
    return this.handBackLeftovers(engine, dropped);
  }

  /** A program that is still needed is looked at again later, and one whose hand-back fails at the end. */
  async handBackLeftovers(engine: Engine, dropped = new Map<string, ProgramLane>()): Promise<void> {
    if (!this.mayHaveLeftovers) return;
    const needed = new Set([...stillNeeded(engine)].map(({ name }) => name));
    const idle = this.recordedNames.filter((name) => !this.lanes.has(name) && !this.triedLeftovers.has(name));
    this.mayHaveLeftovers = idle.some((name) => needed.has(name));
    const names = new Set([...dropped.keys(), ...idle.filter((name) => !needed.has(name))]);
    if (names.size === 0) return;
    for (const name of names) this.triedLeftovers.add(name);
    await Promise.all([...names].map((name) => this.handBack(name, dropped.get(name))));
    // Another name may drive the same thing.
    this.repeatAll();
  }

  /** Returns whether everything was handed back. During a halt, it only lets the programs finish. */
  async release(): Promise<boolean> {
    const names = this.recordedNames;
    const others = [...this.lanes].filter(([name]) => !names.includes(name)).map(([, lane]) => lane.close(false));
    const [results] = await Promise.all([
      within(HAND_BACK_TIME_LIMIT * 1000, Promise.all(names.map((name) => this.handBack(name, this.lanes.get(name))))),
      within(LAST_WORDS_PATIENCE * 1000, Promise.all(others)),
    ]);
    if (results !== TIMED_OUT) return results.every(Boolean);
    for (const name of this.recordedNames) logHandBack(this.host.log, { name, failure: 'its program has not ended' });
    return false;
  }

  private get recordedNames(): string[] {
    return this.originals?.halting ? [] : [...new Set(this.originals?.programs.map(({ name }) => name))];
  }

  private handBack(name: string, lane: ProgramLane | undefined): Promise<boolean> {
    const work =
      this.handingBack.get(name) ?? this.handBackNow(name, lane).finally(() => this.handingBack.delete(name));
    this.handingBack.set(name, work);
    return work;
  }

  private async handBackNow(name: string, lane: ProgramLane | undefined): Promise<boolean> {
    const { originals, host } = this;
    const records = originals?.halting ? [] : (originals?.programs.filter((each) => each.name === name) ?? []);
    const left = await lane?.close(records.length > 0);
    if (!originals || records.length === 0) return true;
    // The same program under a new name has taken over.
    const wordsOf = ({ command, value }: ProgramRecord) => JSON.stringify([command.words, value]);
    const successor = originals.programs.find((each) => each.name !== name && wordsOf(each) === wordsOf(records[0]!));
    const isTakenOver = !this.lanes.has(name) && successor !== undefined && this.lanes.has(successor.name);
    if (isTakenOver || JSON.stringify(left) === JSON.stringify(records.map(({ value }) => value))) {
      originals.forgetPrograms(records);
      return true;
    }
    const results = await handBackPrograms(host, originals, records);
    for (const result of results) logHandBack(host.log, result);
    return results.every(({ failure }) => !failure);
  }

  /** To restore a user's program is to run it with level 0's values. They are on record before it first runs. */
  private record(config: Config, resource: ActionResource): void {
    const { originals } = this;
    if (!originals) return;
    const { name, kind, settings } = resource;
    const onExit = onExitOf(config, resource);
    const idleValues = kind.runsUsersProgram ? (valuesAt(config, (level) => level === 0).get(resource) ?? []) : [];
    const values = onExit === 'restore' ? idleValues : onExit === 'keep' ? [] : [onExit];
    const records = values.flatMap((value) =>
      kind.command ? [{ name, value, command: kind.command(settings, value) }] : [],
    );
    originals.update({ programs: [...originals.programs.filter((each) => each.name !== name), ...records] });
  }
}
