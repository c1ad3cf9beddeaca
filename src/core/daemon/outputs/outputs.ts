import { isDevice } from '../../config/resources.js';
import type { Config, DeviceResource, Resource } from '../../config/types.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import { selectorKey } from '../../devices/location.js';
import type { Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { onExitOf, prefixOf, valuesAt, writtenResources } from './output-plan.js';
import { type Demand, Output } from './output.js';
import type { WriteQueue } from './write-queue.js';

/** The files that the config writes. Each is brought to the value that was last asked of it, and kept there. */
export class Outputs {
  private byKey = new Map<string, Output>();
  private byResource = new Map<Resource, Output>();
  private demandCount = 0;

  constructor(
    private readonly host: Host,
    private readonly originals: Originals,
    private readonly queue: WriteQueue,
  ) {}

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
      const onExit = onExitOf(config, resource);
      const plan = {
        name: twin?.plan.name ?? resource.name,
        onExit: twin && onExit === 'restore' ? twin.plan.onExit : onExit,
        idleValues: [...(twin?.plan.idleValues ?? []), ...(idleValues.get(resource) ?? [])],
      };
      const old = former.get(key);
      const carriesOn = old && (old.plan.name === resource.name || !old.tracker.isDisplaced());
      const output = twin ?? (carriesOn ? old : this.create(resource, plan));
      output.plan = plan;
      output.ownValues = [...(twin?.ownValues ?? []), ...(allValues.get(resource) ?? [])];
      this.originals.replan(output.tracker, plan);
      this.byKey.set(key, output);
      this.byResource.set(resource, output);
    }
    for (const [key, output] of former) if (this.byKey.get(key) !== output) output.close();
  }

  of(resource: Resource): Output | undefined {
    return this.byResource.get(resource);
  }

  request(output: Output, value: string): void {
    // An empty write never reaches a driver, and would only empty an ordinary file.
    if (value === '') return;
    const demand = { value, order: ++this.demandCount, tried: false, applied: false };
    output.want(demand);
    this.enqueue(output, demand);
  }

  retryFailed(): void {
    this.writeOutstanding(this.all);
  }

  correctDrift(): void {
    for (const output of this.byKey.values()) {
      if (output.demands.size === 0) continue;
      void output.hasDrifted().then((drifted) => drifted && this.writeOutstanding([output]));
    }
  }

  rewriteAll(): void {
    for (const output of this.byKey.values()) output.markUnapplied();
    this.writeOutstanding(this.all);
  }

  close(): void {
    for (const output of this.byKey.values()) output.close();
  }

  private create(resource: DeviceResource, plan: Output['plan']): Output {
    const tracker = new DeviceTracker(this.host.sysfs, resource.selector);
    // Finding it now ties a numbered path to the device that has the number at the start.
    tracker.writtenFile();
    return new Output(this.host, this.originals, tracker, plan, this.isOverruled);
  }

  private writeOutstanding(outputs: Output[]): void {
    const jobs = outputs.flatMap((output) => output.outstanding.map((demand) => ({ output, demand })));
    for (const { output, demand } of jobs.sort((a, b) => a.demand.order - b.demand.order)) this.enqueue(output, demand);
  }

  private enqueue(output: Output, demand: Demand): void {
    this.queue.add(() => output.write(demand));
  }

  private readonly isOverruled = (output: Output, { value, order }: Demand): boolean => {
    const prefix = prefixOf(value);
    for (const other of this.byKey.values()) {
      const rival = other.file === output.file ? other.demands.get(prefix) : undefined;
      if (!rival?.tried || rival.order <= order) continue;
      if (other === output || other.tracker.writtenFile() === output.file) return true;
    }
    return false;
  };
}
