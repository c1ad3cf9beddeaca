import { isDevice, resourcesBehind, runsUsersProgram } from '../config/resources.js';
import type { Resource } from '../config/types.js';
import { prefixOf } from '../devices/value-prefix.js';
import type { Engine } from '../engine/engine.js';
import type { EngineEvent } from '../engine/events.js';
import type { DeviceRecord } from './hand-back/state-file.js';
import type { Host } from './host.js';
import type { Inputs } from './inputs/inputs.js';
import { Actions } from './outputs/actions.js';
import { fullCooling, type SettingFacts } from './outputs/full-cooling.js';
import type { Hardware } from './outputs/hardware.js';
import { powerOff } from './power-off.js';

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
    this.actions = new Actions(host, hardware?.originals);
  }

  dispatch(engine: Engine, events: readonly EngineEvent[]): void {
    const { hardware, host } = this;
    const hasFired = this.poweringOff || engine.halts.some((halt) => halt.fired);
    // During a power-off the votes of the moment are ignored, so those that led to it stay on record.
    hardware?.originals.update(
      this.poweringOff ? {} : { halting: hasFired, engine: engine.remember(), devices: this.devices },
    );
    this.beginStep();
    for (const event of events) {
      if (event.event === 'write') {
        if (!this.poweringOff) host.report(event, undefined, this.write(engine, event.resource, event.value));
      } else if (event.event === 'fan-stalled' || event.event === 'fan-recovered') {
        host.report(event, hardware?.stalls.explain(event));
      } else {
        host.report(event, event.event === 'sensor-lost' ? this.explainLoss(engine, event.sensor) : undefined);
      }
    }
    if (!this.poweringOff) hardware?.reviewAuto(engine);
    if (events.some(({ event }) => event === 'halt')) this.halt(engine);
  }

  /** Returns whether it is on its way to a file. */
  private write(engine: Engine, name: string, value: string): boolean {
    const { config } = engine;
    const resource = config.resourceByName.get(name)!;
    if (this.hardware?.write(engine, resource, value)) return true;
    this.actions.carryOut(config, resource, value);
    return false;
  }

  private halt(engine: Engine): void {
    const { runProgram } = this.host;
    if (!runProgram) return this.host.log('notice', 'The halt is only reported: this run never powers off.');
    if (this.poweringOff) return;
    this.poweringOff = true;
    this.hardware?.originals.update({ halting: true });
    this.coolFully(engine);
    const tell = (message: string) => this.host.log('critical', message);
    void powerOff(runProgram, this.haltDeadline, tell).then(() =>
      tell('There is no other way to power off. The cooling stays at its highest.'),
    );
  }

  private coolFully(engine: Engine): void {
    const factsOf = (resource: Resource, value: string): SettingFacts =>
      this.hardware?.factsOf(resource, value) ?? {
        setting: `${resource.name} ${prefixOf(value)}`,
        present: this.actions.valuesOf(resource).findLast((each) => prefixOf(each) === prefixOf(value)),
        cooling: undefined,
      };
    this.beginStep();
    for (const { resource, value } of fullCooling(engine, factsOf)) {
      if (isDevice(resource) || runsUsersProgram(resource)) this.write(engine, resource.name, value);
    }
  }

  private beginStep(): void {
    this.hardware?.outputs.beginStep();
    this.actions.beginStep();
  }

  /** Those that a selector has chosen by name. */
  private get devices(): DeviceRecord[] {
    const trackers = [...this.inputs.all, ...(this.hardware?.outputs.all ?? [])].flatMap(
      ({ tracker }) => tracker ?? [],
    );
    return trackers.flatMap(({ selector, identity }) =>
      identity && selector.path === undefined ? [{ selector, identity }] : [],
    );
  }

  private explainLoss({ config, voters, sensors }: Engine, name: string): string {
    const blind = voters.filter(
      ({ sensor, watcher, policy, isOn }) =>
        isOn &&
        policy.controls.length > 0 &&
        Number.isNaN(sensor?.value) &&
        resourcesBehind(config, watcher.sensor).some((each) => each.name === name),
    );
    const consequences = blind.map(({ policy, watcher: { onLoss, grace } }) => {
      const then = {
        protect: `protective levels in ${grace} s`,
        release: `released in ${grace} s`,
        hold: 'levels held',
      };
      return `${policy.controls.map((control) => control.name).join(', ')} (${then[onLoss]})`;
    });
    const reason =
      this.inputs.named(name)?.explainLoss() ?? `it reads ${sensors.get(name)?.raw}, which is out of its range`;
    const standsIn = sensors.derived.some(
      ({ value, members }) =>
        !Number.isNaN(value) &&
        members.some((member) => member.resource.name === name && !Number.isNaN(member.lastGood)),
    );
    if (blind.length === 0) return standsIn ? `${reason}. Its last reading still counts in its union` : reason;
    return `${reason}. Unprotected by it: ${[...new Set(consequences)].join('; ')}`;
  }
}
