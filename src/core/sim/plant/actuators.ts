import { driverNameOf, handsBack, isDevice } from '../../config/resources.js';
import type { Resource } from '../../config/types.js';
import { driverNamed } from '../../devices/drivers/index.js';
import type { Engine } from '../../engine/engine.js';
import type { WriteEvent } from '../../engine/events.js';
import { isRaisedAuto } from '../../engine/raised-auto.js';
import type { BoundOutput } from './bind-outputs.js';
import { capInMhz, splitValue, unitsPerMhz } from './effects.js';
import type { HeatSource } from './heat-source.js';
import type { PlantModel } from './model.js';
import { shareOfDuty, traitsOf, type WatchedFans } from './watched-fans.js';

/** A fan that is never given more than this is counted in states, not in duty. */
const MOST_FAN_STATES = 20;
const MICROWATTS = 1e6;
/** Where the plant has no table to step through, the last state runs at this share of the top frequency. */
const LAST_STATE_SPEED = 0.4;

function perMhzOf({ values }: BoundOutput): number {
  return unitsPerMhz(Math.min(...values.filter((value) => value > 0)));
}

/** The highest frequency that the config lets a source run at, if it caps it at all. */
export function highestCap(outputs: BoundOutput[], source: number): number | undefined {
  const tops = outputs
    .filter(({ effect, part }) => effect === 'frequency' && part === source)
    .map((output) => output.values.map((value) => capInMhz(value, perMhzOf(output))).filter(Number.isFinite))
    .filter((caps) => caps.length > 0)
    .map((caps) => Math.max(...caps));
  return tops.length > 0 ? tops.reduce((sum, top) => sum + top) / tops.length : undefined;
}

/** Carries the engine's writes to the model. */
export class Actuators {
  private readonly byResource = new Map<string, (value: string, t: number) => void>();
  /** Caps on one source are taken to cover equal parts of it, as the clusters of a processor do. */
  private readonly caps: Map<string, number>[];

  constructor(
    private readonly model: PlantModel,
    private readonly engine: Engine,
    private readonly fans: WatchedFans,
    outputs: BoundOutput[],
  ) {
    this.caps = model.sources.map(() => new Map<string, number>());
    for (const output of outputs) {
      const apply = this.effectOf(output);
      this.byResource.set(output.resource.name, (value, t) => {
        if (handsBack(output.resource, value)) return this.handBack(output, value, t);
        const { part, number } = splitValue(value);
        if (Number.isNaN(number)) return;
        apply(number, part, t);
        model.updateHeat();
      });
    }
  }

  write({ resource, value, t }: WriteEvent): void {
    this.byResource.get(resource)?.(value, t);
  }

  private handBack({ effect, part: index, resource }: BoundOutput, value: string, t: number): void {
    const { model } = this;
    if (effect === 'fan') this.handBackFan(index, resource, value, t);
    else if (effect === 'idle') model.sources[index]!.forcedIdle = 0;
    else if (effect === 'power') model.sources[index]!.limitWatts = Infinity;
    else this.cap(index, resource.name, Infinity);
    model.updateHeat();
  }

  /** A level above 0 counts on somebody to cool, so the daemon runs a fan without firmware at full speed there. */
  private handBackFan(index: number, resource: Resource, value: string, t: number): void {
    const { model, fans } = this;
    const fan = model.fans[index]!;
    if (fan.fan.firmware || !isRaisedAuto(this.engine, resource, value)) {
      fans.leave(t, index);
      fan.handBack();
      model.updateFans();
    } else if (!fans.ask(t, index, Infinity)) model.setFan(index, 1);
  }

  private effectOf(output: BoundOutput): (value: number, part: string, t: number) => void {
    const { effect, part: index, resource, values } = output;
    const highest = Math.max(1, ...values);
    const source = this.model.sources[index]!;
    switch (effect) {
      case 'fan': {
        // Only a type of its own says for sure whether a fan counts in states or in duty.
        const quantity = isDevice(resource) ? resource.kind.output?.quantity : undefined;
        const inStates = quantity ? quantity.name === 'cooling-state' : highest <= MOST_FAN_STATES;
        if (inStates) return (state) => this.model.setFan(index, state / highest);
        const traits = traitsOf(resource);
        return (duty, _, t) => {
          if (!this.fans.ask(t, index, duty)) this.model.setFan(index, shareOfDuty(traits, duty));
        };
      }
      case 'idle':
        return (percent) => (source.forcedIdle = Math.min(1, Math.max(0, percent / 100)));
      case 'power': {
        const wattsPerUnit = source.source.wattsMeasured === false ? source.top.watts / highest : 1 / MICROWATTS;
        return (value) => (source.limitWatts = value * wattsPerUnit);
      }
      case 'frequency': {
        const perMhz = perMhzOf(output);
        return (value, part) => this.cap(index, part + resource.name, capInMhz(value, perMhz));
      }
      case 'state':
        return (state) => this.cap(index, resource.name, stateInMhz(source, resource, Math.max(0, state), highest));
    }
  }

  private cap(index: number, key: string, mhz: number): void {
    const source = this.model.sources[index]!;
    const caps = this.caps[index]!.set(key, Math.min(mhz, source.top.mhz));
    let sum = 0;
    for (const each of caps.values()) sum += each;
    source.capMhz = sum / caps.size;
  }
}

function stateInMhz({ source, curve, top }: HeatSource, resource: Resource, state: number, lastState: number): number {
  const step = driverNamed(driverNameOf(resource)).slowdownPerState;
  if (step !== undefined) return top.mhz * Math.max(step, 1 - step * state);
  if (source.levels) return curve[Math.max(0, curve.length - 1 - state)]!.mhz;
  return top.mhz * (1 - ((1 - LAST_STATE_SPEED) * state) / lastState);
}
