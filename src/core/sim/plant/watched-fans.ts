import { driverNameOf, isDevice } from '../../config/resources.js';
import type { Resource } from '../../config/types.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { type FanSettings, NO_TACHOMETER } from '../../devices/fan-settings.js';
import type { FanEvent } from '../../engine/events.js';
import { FanWatch, READ_PERIOD, type FanTraits } from '../../engine/fan-watch.js';
import { hasCome } from '../../base/time.js';
import { isDuring, nextEdge, type Span } from '../set-readings.js';
import type { BoundOutput } from './bind-outputs.js';
import type { PlantModel } from './model.js';
import type { PlantFan } from './types.js';

/** A time during which something holds one of the plant's fans still. */
export interface Stall extends Span {
  fan: string;
}

const NO_EVENTS: readonly FanEvent[] = Object.freeze([]);

/** The share of full speed that a duty gives on the resource's chip. */
export function shareOfDuty({ fullDuty, lowestTurningDuty }: FanTraits, duty: number): number {
  return duty < lowestTurningDuty ? 0 : duty / fullDuty;
}

export function traitsOf(resource: Resource): FanTraits {
  const { fullDuty, lowestTurningDuty } = driverNamed(driverNameOf(resource));
  return { fullDuty, lowestTurningDuty };
}

function settingsOf(resource: Resource): FanSettings | undefined {
  return isDevice(resource) ? resource.fan : undefined;
}

function mayStand({ name, startDuty, stopDuty }: PlantFan, stalls: readonly Stall[]): boolean {
  return (startDuty ?? stopDuty ?? 0) > 0 || stalls.some(({ fan }) => fan === name);
}

function isSeen(fan: PlantFan, settings: FanSettings | undefined): boolean {
  return settings !== undefined && settings.tach !== NO_TACHOMETER && fan.tachometer !== false;
}

/** Whether the daemon could see any of these fans stall. */
export function maySeeStall(
  fans: readonly PlantFan[],
  outputs: readonly BoundOutput[],
  stalls: readonly Stall[],
): boolean {
  return outputs.some(
    ({ effect, part, resource }) =>
      effect === 'fan' && mayStand(fans[part]!, stalls) && isSeen(fans[part]!, settingsOf(resource)),
  );
}

interface Watched {
  name: string;
  part: number;
  watch: FanWatch;
  hasTachometer: boolean;
  readAt: number;
  /** What the last event said. */
  wasStalled: boolean;
}

/** Does for the plant's fans what the daemon does for real ones, with the same `FanWatch`: starts, kicks and stalls. */
export class WatchedFans {
  /** When `tend` must next be called. May be Infinity. */
  deadline = 0;
  /** A fan that always turns and gets no start pulse needs no watching. */
  private readonly watched: Watched[] = [];
  private events: FanEvent[] = [];

  constructor(
    private readonly model: PlantModel,
    outputs: readonly BoundOutput[],
    private readonly stalls: readonly Stall[] = [],
  ) {
    for (const { effect, part, resource } of outputs) {
      const settings = settingsOf(resource);
      if (effect !== 'fan' || !settings || this.at(part)) continue;
      const { fan } = model.fans[part]!;
      if (settings.start === undefined && !mayStand(fan, stalls)) continue;
      const watch = new FanWatch(settings, traitsOf(resource));
      const hasTachometer = isSeen(fan, settings);
      this.watched.push({ name: resource.name, part, watch, hasTachometer, readAt: -Infinity, wasStalled: false });
    }
  }

  get hasEvents(): boolean {
    return this.events.length > 0;
  }

  takeEvents(): readonly FanEvent[] {
    return this.hasEvents ? this.events.splice(0) : NO_EVENTS;
  }

  isStalled(part: number): boolean {
    return this.at(part)?.watch.isStalled ?? false;
  }

  /** The config asks for a duty. Returns false for a fan that is not watched, which the caller must drive. */
  ask(t: number, part: number, duty: number): boolean {
    const watched = this.at(part);
    if (!watched) return false;
    const { watch } = watched;
    if (!watch.isDriven) {
      watch.noteDuty(t, Math.round(this.model.fans[part]!.duty * watch.traits.fullDuty));
      this.read(t, watched);
    }
    watch.ask(t, Math.min(duty, watch.traits.fullDuty));
    this.drive(t, watched);
    this.deadline = t;
    return true;
  }

  /** The fan has been handed back. */
  leave(t: number, part: number): void {
    this.at(part)?.watch.ask(t, undefined);
  }

  tend(t: number): void {
    if (!hasCome(this.deadline, t)) return;
    const { model, stalls } = this;
    for (const each of model.fans)
      each.block(stalls.some((stall) => stall.fan === each.fan.name && isDuring(stall, t)));
    model.updateFans();
    this.deadline = nextEdge(stalls, t);
    for (const watched of this.watched) {
      if (hasCome(nextRead(watched), t)) this.read(t, watched);
      this.drive(t, watched);
      this.deadline = Math.min(this.deadline, nextRead(watched), watched.watch.deadline(t));
    }
  }

  private at(part: number): Watched | undefined {
    return this.watched.find((each) => each.part === part);
  }

  /** Only whether it is 0 matters, so the speed stands in for a number of rpm. */
  private read(t: number, watched: Watched): void {
    watched.readAt = t;
    if (watched.hasTachometer) watched.watch.see(t, this.model.fans[watched.part]!.speed);
  }

  private drive(t: number, watched: Watched): void {
    const { watch, part, name } = watched;
    if (watch.isDriven) {
      const duty = watch.dutyAt(t);
      this.model.setFan(part, shareOfDuty(watch.traits, duty));
      watch.noteDuty(t, duty);
    }
    if (watch.isStalled === watched.wasStalled) return;
    watched.wasStalled = watch.isStalled;
    this.events.push({ t, event: watch.isStalled ? 'fan-stalled' : 'fan-recovered', resource: name });
  }
}

function nextRead({ watch, hasTachometer, readAt }: Watched): number {
  if (!hasTachometer || !(watch.isMeantToTurn || watch.isStalled)) return Infinity;
  return readAt + READ_PERIOD[watch.isStanding && !watch.isStalled ? 'standing' : 'driven'];
}
