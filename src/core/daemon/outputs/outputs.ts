import { handsBack, isDevice, writtenResources } from '../../config/resources.js';
import type { Config, DeviceResource, Resource } from '../../config/types.js';
import type { FanSettings } from '../../devices/fan-settings.js';
import { selectorKey } from '../../devices/location.js';
import type { WritableFile } from '../../devices/output-rules.js';
import { FULL_SPEED } from '../../engine/auto.js';
import { now } from '../../system/time.js';
import type { HandBackPlan, Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { DeviceAccess } from '../waiting/device-access.js';
import { RETRY_PAUSE } from '../waiting/limits.js';
import { WriteQueue } from '../waiting/write-queue.js';
import type { Demand, Standing } from './demand.js';
import { OtherWriters } from './other-writers.js';
import { fanSettingsOf, onExitOf, valuesAt } from './output-plan.js';
import { Output, type OutputPeers } from './output.js';
import { isKeptFromFirmware, standingAmong } from './standing-value.js';

/** The files that the config writes. Each is brought to the value that was last asked of it, and kept there. */
export class Outputs implements OutputPeers {
  private byKey = new Map<string, Output>();
  private byResource = new Map<Resource, Output>();
  private readonly otherWriters = new Map<string, OtherWriters>();
  private demandCount = 0;
  private stepCount = 0;
  private readonly fresh: WriteQueue;
  private readonly retries: WriteQueue;

  /** `onChange` is called when what was asked of an output or applied to it may have changed. */
  constructor(
    private readonly host: Host,
    private readonly access: DeviceAccess,
    private readonly originals: Originals,
    readonly onChange: () => void,
    readonly onFanChange: () => void,
    private readonly onBug: (error: unknown) => void,
  ) {
    this.fresh = new WriteQueue(onBug);
    this.retries = new WriteQueue(onBug);
    access.drivenAt = (realPath) => this.drivenAt(realPath);
  }

  get all(): Output[] {
    return [...this.byKey.values()];
  }

  /** An output that the last config had too carries on undisturbed. */
  use(config: Config): void {
    const former = this.byKey;
    const idleValues = valuesAt(config, (level) => level === 0);
    const allValues = valuesAt(config, () => true);
    this.byKey = new Map();
    this.byResource = new Map();
    for (const resource of writtenResources(config).filter(isDevice)) {
      const key = selectorKey(resource.selector);
      const twin = this.byKey.get(key);
      const isNumber = (value: string) => !handsBack(resource, value);
      const onExit = [onExitOf(config, resource)].find(isNumber) ?? 'restore';
      const plan = {
        name: twin?.plan.name ?? resource.name,
        onExit: twin && onExit === 'restore' ? twin.plan.onExit : onExit,
        idleValues: [...(twin?.plan.idleValues ?? []), ...(idleValues.get(resource) ?? []).filter(isNumber)],
      };
      const old = former.get(key);
      const fan = fanSettingsOf(config, resource);
      const carriesOn =
        old &&
        // A plain file becomes a fan by getting a `start`.
        (old.fan === undefined) === (fan === undefined) &&
        ((old.plan.name === resource.name && resource.selector.path !== undefined) || !old.tracker.isDisplaced());
      const output = twin ?? (carriesOn ? old : this.create(resource, plan, fan));
      output.plan = plan;
      const { custody } = output.writer;
      const ownValues = [...(twin ? custody.ownValues : []), ...(allValues.get(resource) ?? [])];
      const hasIdleValue =
        idleValues.has(resource) || plan.idleValues.length > 0 || (twin && custody.ownValues.length > 0);
      custody.ownValues = hasIdleValue ? ownValues : [];
      if (fan) output.fan!.use(fan);
      const original = this.originals.of(output.tracker);
      if (original) this.originals.amend(original, plan);
      this.byKey.set(key, output);
      this.byResource.set(resource, output);
    }
    const dropped = [...former].filter(([key, output]) => this.byKey.get(key) !== output).map(([, output]) => output);
    for (const output of dropped) output.close();
    // What the file holds may be the dropped one's value.
    for (const output of this.all) if (dropped.some(({ file }) => file === output.file)) output.rewrite(true);
  }

  of(resource: Resource): Output | undefined {
    return this.byResource.get(resource);
  }

  /** Under whichever name the config writes it. */
  isStalled({ selector }: DeviceResource): boolean {
    return this.byKey.get(selectorKey(selector))?.fan?.watch.isStalled ?? false;
  }

  /** Call before the requests of each step of the engine. */
  beginStep(): void {
    this.stepCount++;
  }

  request(output: Output, value: string, needsCooling: boolean): void {
    // An empty write never reaches a driver, and would only empty an ordinary file.
    if (value === '') return;
    const order = ++this.demandCount;
    const key = output.rules.keyOf(value);
    output.want({
      value,
      key,
      order,
      step: this.stepCount,
      askedAt: now(),
      needsCooling,
      tried: false,
      applied: false,
      logged: false,
    });
    this.fresh.add(() => output.writeWaiting(order), output.isPrompt);
  }

  retry(output: Output): void {
    const order = this.demandCount;
    this.retries.add(() => output.writeWaiting(order), output.isPrompt);
  }

  /** Something has happened to the machine's devices, so one that was missing may be back. */
  retryFailed(): void {
    this.findAll();
    for (const output of this.inOrderOfDemand()) if (output.faults.pause <= RETRY_PAUSE.later) output.rewrite(false);
  }

  tend(): void {
    for (const output of this.byKey.values()) output.tend();
  }

  check(): void {
    for (const output of this.byKey.values()) if (output.demands.size > 0) output.check().catch(this.onBug);
  }

  rewriteAll(): void {
    for (const others of this.otherWriters.values()) others.forget();
    for (const output of this.inOrderOfDemand()) {
      output.fan?.forgetMotion();
      output.rewrite(true);
    }
  }

  close(): void {
    this.access.drivenAt = undefined;
    for (const output of this.byKey.values()) output.close();
  }

  otherWritersOf({ realPath }: WritableFile): OtherWriters {
    const others = this.otherWriters.get(realPath) ?? new OtherWriters();
    this.otherWriters.set(realPath, others);
    return others;
  }

  findAll(): void {
    for (const output of this.byKey.values()) output.file = output.tracker.writtenFile() ?? output.file;
  }

  onSwitched({ directory, realPath }: WritableFile): void {
    for (const output of this.inOrderOfDemand()) {
      if (output.file === realPath || !output.file?.startsWith(`${directory}/`)) continue;
      output.readBack.distrust();
      // A driver may refuse a duty for as long as its firmware is in charge.
      if (output.faults.problem !== undefined) output.rewrite(false);
    }
  }

  isOverruled(output: Output, { key, order }: Demand): boolean {
    return this.onSameFile(output).some((other) => {
      const rival = other.demands.get(key);
      return rival?.tried && rival.order > order;
    });
  }

  standing(output: Output, demand: Demand): Standing {
    const standing = standingAmong(this.onSameFile(output), output, demand);
    const isLeftToNobody = standing.needsCooling && isKeptFromFirmware(this.host.sysfs, output, this.all);
    return isLeftToNobody ? { value: FULL_SPEED, needsCooling: false } : standing;
  }

  /** Has each fan's `auto` written again that has come to mean something else. */
  reviewAuto(needsCooling: (resource: Resource) => boolean): void {
    for (const output of this.byKey.values()) {
      const demand = output.demands.get('');
      if (!demand || !output.writer.meansAuto(demand.value) || !output.rules.fullSpeedIfUndriven) continue;
      demand.needsCooling = [...this.byResource].some(([resource, each]) => each === output && needsCooling(resource));
      const standing = this.standing(output, demand);
      const former = demand.meaning;
      demand.meaning = `${standing.value} ${standing.needsCooling}`;
      if (former !== undefined && former !== demand.meaning) output.rewrite(true);
    }
  }

  drivenAt(realPath: string): string | undefined {
    const orderOf = ({ demands }: Output) => demands.get('')?.order ?? 0;
    const [latest] = this.all.filter(({ file }) => file === realPath).sort((a, b) => orderOf(b) - orderOf(a));
    const demand = latest?.demands.get('');
    const value = demand && this.standing(latest!, demand).value;
    return latest?.writer.meansAuto(value) ? undefined : value;
  }

  /** Itself included. */
  private onSameFile(output: Output): Output[] {
    const { file } = output;
    const found: Output[] = [];
    // Every output asks, so this loop is kept bare.
    for (const other of this.byKey.values()) {
      if (other.file !== file) continue;
      if (other === output || (other.demands.size > 0 && other.tracker.writtenFile() === file)) found.push(other);
    }
    return found;
  }

  private inOrderOfDemand(): Output[] {
    const firstOrder = ({ demands }: Output) => demands.values().next().value?.order ?? 0;
    return this.all.sort((a, b) => firstOrder(a) - firstOrder(b));
  }

  private create(resource: DeviceResource, plan: HandBackPlan, fan: FanSettings | undefined): Output {
    const tracker = this.access.known.track(this.host.sysfs, resource.selector);
    // Finding it now ties a selector or a numbered path to the device that it names at the start.
    const file = tracker.writtenFile();
    const output = new Output(this.host, this.access, this.originals, tracker, plan, this, fan);
    return Object.assign(output, { file });
  }
}
