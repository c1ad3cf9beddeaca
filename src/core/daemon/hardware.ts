import type { Resource } from '../config/types.js';
import type { ControlState } from '../engine/control.js';
import type { Engine } from '../engine/engine.js';
import { selectorKey } from '../linux/device-tracker.js';
import type { Host } from './host.js';
import { type HandBackResult, Originals } from './originals.js';
import { outputsOf, valuesAt } from './output-plan.js';
import type { Output } from './output.js';
import { Outputs } from './outputs.js';
import type { Original } from './state-file.js';
import { WriteQueue } from './write-queue.js';
import { Zones } from './zones.js';

/** Everything that the daemon changes in the machine's files, and the way back. A dry run has none of it. */
export class Hardware {
  readonly originals: Originals;
  readonly outputs: Outputs;
  private readonly zones: Zones;
  private readonly queue: WriteQueue;
  private mayHaveStrays = false;
  private sweeping = false;
  private readonly failedStrays = new Set<string>();

  constructor(
    private readonly host: Host,
    wake: () => void,
    onBug: (error: unknown) => void,
  ) {
    this.originals = new Originals(host);
    if (this.originals.problem) host.log('error', `${this.originals.problem} Cooling goes on.`);
    this.queue = new WriteQueue(onBug);
    this.outputs = new Outputs(host, this.originals, this.queue);
    this.zones = new Zones(host, this.originals, this.queue, wake);
  }

  /** Resolves once the zones are enabled, which some need before they can be read. */
  async use(engine: Engine): Promise<void> {
    this.outputs.use(engine.config);
    this.zones.use(engine);
    this.mayHaveStrays = true;
    await this.queue.drained();
  }

  /** Returns false for a resource that is not a file. */
  write(resource: Resource, value: string): boolean {
    const output = this.outputs.of(resource);
    if (output) this.outputs.request(output, value);
    return output !== undefined;
  }

  /** Call after the first step of a config: what only an idle control could write is no longer ours to hold. */
  releaseUnvoted(engine: Engine): void {
    const held = this.outputsOf(engine, ({ level }) => level !== null);
    for (const output of this.outputs.all) if (!held.has(output)) output.demands.clear();
    this.handBackStrays(engine);
  }

  followEdges(): void {
    this.zones.follow();
  }

  maintain(engine: Engine): void {
    this.outputs.maintain();
    this.originals.saveIfUnsaved();
    if (this.mayHaveStrays) this.handBackStrays(engine);
  }

  /** Firmware may have reset anything while the machine slept. */
  rewriteAll(): void {
    this.outputs.rewriteAll();
    this.zones.rearmAll();
  }

  /** Sets every control to its highest level that does not halt. */
  coolFully({ config, controls }: Engine): void {
    const strongest = new Map(
      controls.map(({ control, levels }) => [control, levels.findLast(({ halts }) => halts.length === 0)?.level]),
    );
    // Level 0 is no cooling, and might undo what the halting level wrote.
    for (const [resource, values] of valuesAt(config, (control) => strongest.get(control) || null)) {
      for (const value of values) this.write(resource, value);
    }
  }

  /** Stops all writing and hands the hardware back, unless a halt is under way. Returns whether all went well. */
  async release(): Promise<boolean> {
    await this.queue.drained();
    this.outputs.close();
    this.zones.close();
    if (this.originals.halting) {
      this.host.log('warning', 'A halt is under way, so the cooling stays as it is.');
      return true;
    }
    const unfinished = this.outputs.all.filter(({ isWriting }) => isWriting);
    const stuck = unfinished.flatMap(({ tracker }) => this.originals.get(selectorKey(tracker.selector)) ?? []);
    const results = await this.originals.handBack(this.originals.all);
    // A write that is still inside a driver may land after ours, so the next restore must look at it again.
    for (const original of stuck) this.originals.add(original);
    for (const result of results) this.tell(result);
    return results.every(({ failure }) => !failure);
  }

  /** Strays are what a crashed run or an earlier config changed, and nothing drives now. */
  private handBackStrays(engine: Engine): void {
    if (this.sweeping || this.originals.halting) return;
    this.sweeping = true;
    this.queue.add(async () => {
      // Until a failing sensor has voted, nobody knows that its outputs can do without their cooling.
      const undecided = this.outputsOf(engine, ({ ballots }) =>
        ballots.some(({ voter }) => Number.isNaN(voter.sensor?.value) && voter.watcher.onLoss !== 'release'),
      );
      const inUse = this.outputs.all.filter((output) => output.demands.size > 0 || undecided.has(output));
      const results = await this.originals.handBack(this.notAmong(inUse));
      for (const result of results) {
        if (!result.failure || !this.failedStrays.has(result.name)) this.tell(result);
        if (result.failure) this.failedStrays.add(result.name);
      }
      this.mayHaveStrays = results.some(({ failure }) => failure) || inUse.some(({ demands }) => demands.size === 0);
      this.sweeping = false;
    });
  }

  private notAmong(outputs: Output[]): Original[] {
    const keys = new Set([...outputs.map(({ tracker }) => selectorKey(tracker.selector)), ...this.zones.claims]);
    const others = this.originals.all.filter(({ selector }) => !keys.has(selectorKey(selector)));
    if (others.length === 0) return others;
    const files = new Set(outputs.flatMap(({ tracker }) => tracker.writtenFile() ?? []));
    return others.filter((original) => !files.has(this.originals.fileOf(original) ?? ''));
  }

  private outputsOf({ config, controls }: Engine, chosen: (control: ControlState) => boolean) {
    const resources = outputsOf(
      config,
      controls.filter(chosen).map(({ control }) => control),
    );
    return new Set(resources.map((resource) => this.outputs.of(resource)));
  }

  private tell({ name, restored, failure }: HandBackResult): void {
    if (failure) this.host.log('error', `Cannot restore ${name}: ${failure}. "thermanager restore" will try again.`);
    else if (restored !== undefined) this.host.log('info', `Restored ${name} to ${restored}.`);
  }
}
