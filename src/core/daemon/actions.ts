import type { Config, ExecResource, IntentResource, Resource } from '../config/types.js';
import type { Host } from './host.js';
import { onExitOf, outputsOf, valuesAt } from './output-plan.js';

const BROADCAST_TIME_LIMIT = 30;
/** Values that wait for a slow program. Beyond this the oldest are dropped: only the last one lasts anyway. */
const MAX_WAITING = 8;

type Action = ExecResource | IntentResource;

const isAction = (resource: Resource): resource is Action => resource.type === 'exec' || resource.type === 'intent';

interface Lane {
  waiting: { resource: Action; value: string }[];
  lastValue?: string;
  running?: Promise<void>;
  lastFailure?: string;
}

/** Carries out `exec` and `intent` beside the control loop. Each resource runs one program at a time, in order. */
export class Actions {
  private readonly lanes = new Map<string, Lane>();

  constructor(private readonly host: Host) {}

  carryOut(resource: Resource, value: string): void {
    if (!isAction(resource)) return;
    const lane = this.lanes.get(resource.name) ?? { waiting: [] };
    this.lanes.set(resource.name, lane);
    lane.lastValue = value;
    if (lane.waiting.push({ resource, value }) > MAX_WAITING) lane.waiting.shift();
    lane.running ??= this.work(lane);
  }

  /** Gives each one that was used its `on-exit` value. To restore an `exec` is to run it with level 0's value. */
  handBack(config: Config, isKept: (resource: Resource) => boolean = () => false): void {
    const idleValues = valuesAt(config, (level) => level === 0);
    for (const resource of outputsOf(config).filter(isAction)) {
      const { lastValue } = this.lanes.get(resource.name) ?? {};
      const onExit = onExitOf(config, resource);
      if (lastValue === undefined || onExit === 'keep' || isKept(resource)) continue;
      const idleValue = resource.type === 'exec' ? idleValues.get(resource)?.at(-1) : undefined;
      const value = onExit === 'restore' ? idleValue : onExit;
      if (value === undefined || value === lastValue) continue;
      this.host.log('info', `Restoring ${resource.name} with ${value}.`);
      this.carryOut(resource, value);
    }
  }

  async finished(): Promise<void> {
    for (const { running } of this.lanes.values()) await running;
  }

  private async work(lane: Lane): Promise<void> {
    for (let next = lane.waiting.shift(); next; next = lane.waiting.shift()) {
      const { resource, value } = next;
      const failure = await this.launch(resource, value);
      if (failure !== undefined && failure !== lane.lastFailure) {
        const program = resource.type === 'exec' ? resource.args[0] : 'am';
        this.host.log('error', `${resource.name}: running "${program}" failed: ${failure}.`);
      }
      lane.lastFailure = failure;
    }
    lane.running = undefined;
  }

  private launch(resource: Action, value: string): Promise<string | undefined> | undefined {
    const run = this.host.runProgram;
    if (resource.type === 'exec') return run?.(resource.args, resource.timeout, { THERMANAGER_VALUE: value });
    const extra = value === '' ? [] : ['-e', 'notice', value];
    return run?.(['am', 'broadcast', '-a', resource.action, ...extra], BROADCAST_TIME_LIMIT);
  }
}
