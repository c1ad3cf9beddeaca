import { definitionKey } from '../../config/resources.js';
import type { Config, Resource } from '../../config/types.js';
import { deviceKindOf } from '../../devices/locate.js';
import { selectorKey } from '../../devices/location.js';
import type { ControlState } from '../../engine/control.js';
import type { Engine } from '../../engine/engine.js';
import { votersOf } from '../../engine/voter.js';
import { now } from '../../system/time.js';
import { type HandBackResult, Originals } from '../hand-back/originals.js';
import { type Original, setStateAside } from '../hand-back/state-file.js';
import type { Host } from '../host.js';
import { ZoneKeepers } from '../inputs/zone-keepers.js';
import { valuesAt, valuesInForce, writtenResources } from './output-plan.js';
import type { Output } from './output.js';
import { Outputs } from './outputs.js';
import { WriteQueue } from './write-queue.js';

/** While every control rests at level 0 no cooling is at stake, so outputs are checked only this often, in seconds. */
const RESTING_CHECK_PERIOD = 15;

/** Everything that the daemon changes in the machine's files, and the way back. A dry run has none of it. */
export class Hardware {
  readonly originals: Originals;
  readonly outputs: Outputs;
  private readonly zones: ZoneKeepers;
  private readonly queue: WriteQueue;
  private mayHaveStrays = false;
  private sweeping = false;
  private disturbedAt = -Infinity;
  private checkedAt = -Infinity;
  private readonly failedStrays = new Set<string>();

  constructor(
    private readonly host: Host,
    wake: () => void,
    onBug: (error: unknown) => void,
  ) {
    this.originals = new Originals(host);
    const { problem } = this.originals;
    if (problem) host.log('error', `${problem} ${setStateAside(host.state)} Cooling goes on.`);
    this.queue = new WriteQueue(onBug);
    this.outputs = new Outputs(host, this.originals, this.queue);
    this.zones = new ZoneKeepers(host, this.originals, this.queue, wake);
  }

  /** Resolves once the zones are enabled, which some need before they can be read. */
  async use(engine: Engine): Promise<void> {
    this.outputs.use(engine.config);
    this.zones.use(engine);
    this.mayHaveStrays = true;
    this.watchClosely();
    await this.queue.drained();
  }

  /** Returns false for a resource that is not a file. */
  write(resource: Resource, value: string): boolean {
    const output = this.outputs.of(resource);
    if (output) this.outputs.request(output, value);
    return output !== undefined;
  }

  /** Call after the first step of a config. Hands back what its levels in force no longer write. */
  releaseAbandoned(engine: Engine, former?: Config): void {
    const held = this.outputsOf(engine, ({ level }) => level !== null);
    const devicesIn = (config: Config) => [...valuesInForce(config, engine).keys()].map(definitionKey);
    const dropped = new Set(former && devicesIn(former));
    for (const key of devicesIn(engine.config)) dropped.delete(key);
    for (const output of this.outputs.all) {
      if (!held.has(output) || dropped.has(selectorKey(output.tracker.selector))) output.demands.clear();
    }
    this.handBackStrays(engine);
  }

  followEdges(): void {
    this.zones.follow();
  }

  /** Something has happened, so the outputs are checked at every chance for a while. */
  watchClosely(): void {
    this.disturbedAt = now();
  }

  maintain(engine: Engine): void {
    this.outputs.retryFailed();
    const time = now();
    if (engine.controls.some(({ level }) => level)) this.watchClosely();
    if (time < this.disturbedAt + RESTING_CHECK_PERIOD || time >= this.checkedAt + RESTING_CHECK_PERIOD) {
      this.checkedAt = time;
      this.outputs.correctDrift();
    }
    this.originals.saveIfUnsaved();
    if (this.mayHaveStrays) this.handBackStrays(engine);
  }

  /** Firmware may have reset anything while the machine slept. */
  rewriteAll(): void {
    this.outputs.rewriteAll();
    this.zones.rearmAll();
  }

  /** Sets every control to its highest level that does not halt, leaving what a halting level wrote. */
  coolFully({ config, controls }: Engine): void {
    const haltingLevel = new Map<string, number>();
    const strongestLevel = new Map<string, number | undefined>();
    for (const control of controls) {
      if (control.level !== null && control.halts(control.level)) haltingLevel.set(control.name, control.level);
      strongestLevel.set(control.name, control.levels.findLast(({ halts }) => halts.length === 0)?.level);
    }
    const byTheHalt = valuesAt(config, (level, { name }) => level === haltingLevel.get(name));
    for (const [resource, values] of valuesAt(
      config,
      (level, { name }) => level > 0 && level === strongestLevel.get(name),
    )) {
      if (!byTheHalt.has(resource)) for (const value of values) this.write(resource, value);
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
    const stuck = unfinished.flatMap(({ tracker }) => this.originals.of(tracker) ?? []);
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
      const undecided = this.outputsOf(engine, (control) =>
        votersOf(control).some(({ voter }) => Number.isNaN(voter.sensor?.value) && voter.watcher.onLoss !== 'release'),
      );
      const inUse = this.outputs.all.filter((output) => output.demands.size > 0 || undecided.has(output));
      const results = await this.originals.handBack(this.leftoversApartFrom(inUse));
      for (const result of results) {
        if (!result.failure || !this.failedStrays.has(result.name)) this.tell(result);
        if (result.failure) this.failedStrays.add(result.name);
      }
      this.mayHaveStrays = results.some(({ failure }) => failure) || inUse.some(({ demands }) => demands.size === 0);
      this.sweeping = false;
    });
  }

  /** A record of a file that is in use under another spelling is dropped, once the new spelling has taken it over. */
  private leftoversApartFrom(outputs: Output[]): Original[] {
    const { originals } = this;
    const trackers = outputs.map(({ tracker }) => tracker);
    const claimed = new Set([...trackers, ...this.zones.claims].map((tracker) => originals.of(tracker)));
    const strays: Original[] = [];
    for (const original of originals.all.filter((each) => !claimed.has(each))) {
      const file = originals.fileOf(original);
      const successor = trackers.find((tracker) => file !== undefined && tracker.writtenFile() === file);
      // A plain file cannot give a fan its mode back.
      const losesMode =
        deviceKindOf(original.selector).output?.hasMode && successor?.selector.type !== original.selector.type;
      if (!successor) strays.push(original);
      else if (originals.of(successor) && !losesMode) originals.forget(original);
    }
    return strays;
  }

  private outputsOf({ config, controls }: Engine, chosen: (control: ControlState) => boolean) {
    const resources = writtenResources(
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
