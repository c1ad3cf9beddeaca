import { inputsBehind } from '../config/resources.js';
import type { Engine } from '../engine/engine.js';
import type { EngineEvent } from '../engine/events.js';
import { powerOff } from './power-off.js';
import { Actions } from './outputs/actions.js';
import type { Hardware } from './outputs/hardware.js';
import type { Host } from './host.js';
import type { Inputs } from './inputs/inputs.js';
import { writtenResources } from './outputs/output-plan.js';

const DEFAULT_HALT_DEADLINE = 30;

/** Turns the engine's events into deeds, and reports them. */
export class Dispatcher {
  readonly actions: Actions;
  /** A real power-off has been asked for. From then on the cooling only stays at its highest. */
  private poweringOff = false;

  constructor(
    private readonly host: Host,
    private readonly inputs: Inputs,
    private readonly hardware: Hardware | undefined,
    private readonly haltDeadline = DEFAULT_HALT_DEADLINE,
  ) {
    this.actions = new Actions(host);
  }

  dispatch(engine: Engine, events: readonly EngineEvent[]): void {
    for (const event of events) {
      if (event.event === 'write') {
        if (this.poweringOff) continue;
        const resource = engine.config.resourceByName.get(event.resource)!;
        if (!this.hardware?.write(resource, event.value)) this.actions.carryOut(resource, event.value);
      }
      this.host.report(event, event.event === 'sensor-lost' ? this.explainLoss(engine, event.sensor) : undefined);
    }
    if (events.some(({ event }) => event === 'halt')) this.halt(engine);
    if (this.hardware) this.hardware.originals.halting = this.poweringOff || engine.halts.some((halt) => halt.fired);
  }

  /** Call when `engine` replaces `former`. */
  handBackDroppedActions(former: Engine, { config }: Engine): void {
    const kept = new Set(writtenResources(config).map(({ name }) => name));
    this.actions.handBack(former.config, ({ name }) => kept.has(name));
  }

  private halt(engine: Engine): void {
    const { runProgram } = this.host;
    if (!runProgram) return this.host.log('notice', 'The halt is only reported: this run never powers off.');
    if (this.poweringOff) return;
    this.poweringOff = true;
    this.hardware?.coolFully(engine);
    const tell = (message: string) => this.host.log('critical', message);
    void powerOff(runProgram, this.haltDeadline, tell).then(() =>
      tell('There is no other way to power off. The cooling stays at its highest.'),
    );
  }

  private explainLoss({ config, voters }: Engine, name: string): string {
    const blind = voters.filter(
      ({ sensor, watcher }) =>
        Number.isNaN(sensor?.value) && inputsBehind(config, watcher.sensor).some((input) => input.name === name),
    );
    const consequences = blind.map(({ policy, watcher: { onLoss, grace } }) => {
      const then = {
        protect: `protective levels in ${grace} s`,
        release: `released in ${grace} s`,
        hold: 'levels held',
      };
      return `${policy.controls.map((control) => control.name).join(', ')} (${then[onLoss]})`;
    });
    const reason = this.inputs.named(name)?.explainLoss() ?? '';
    return blind.length === 0 ? reason : `${reason}. Unprotected by it: ${[...new Set(consequences)].join('; ')}`;
  }
}
