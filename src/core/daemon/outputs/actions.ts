import { runsUsersProgram } from '../../config/resources.js';
import type { ActionResource, Config, Resource } from '../../config/types.js';
import type { Host } from '../host.js';
import { onExitOf, valuesAt, writtenResources } from './output-plan.js';

/** Values that wait for a slow program. Beyond this the oldest are dropped: only the last one lasts anyway. */
const MAX_WAITING = 8;

const isAction = (resource: Resource) => resource.role === 'action';

interface Lane {
  waiting: { resource: ActionResource; value: string }[];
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
    for (const resource of writtenResources(config).filter(isAction)) {
      const { lastValue } = this.lanes.get(resource.name) ?? {};
      const onExit = onExitOf(config, resource);
      if (lastValue === undefined || onExit === 'keep' || isKept(resource)) continue;
      const idleValue = runsUsersProgram(resource) ? idleValues.get(resource)?.at(-1) : undefined;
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
      const command = resource.kind.command?.(resource.settings, value);
      const failure = await (command && this.host.runProgram?.(command.words, command.timeLimit, command.environment));
      if (failure !== undefined && failure !== lane.lastFailure) {
        this.host.log('error', `${resource.name}: running "${command!.words[0]}" failed: ${failure}.`);
      }
      lane.lastFailure = failure;
    }
    lane.running = undefined;
  }
}
