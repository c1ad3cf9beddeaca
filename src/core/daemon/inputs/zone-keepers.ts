import { definitionKey, isDevice, resourcesBehind } from '../../config/resources.js';
import type { Config, DeviceResource, Resource } from '../../config/types.js';
import { selectorKey } from '../../devices/location.js';
import type { Engine } from '../../engine/engine.js';
import type { Sensor } from '../../engine/sensor.js';
import type { Voter } from '../../engine/voter.js';
import { within } from '../../system/time.js';
import type { Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { DeviceAccess } from '../waiting/device-access.js';
import { FIRST_READ_PATIENCE } from '../waiting/limits.js';
import { ZoneKeeper } from './zone-keeper.js';

/** The config's thermal zones: keeps them enabled, with their wake-up trips at the nearest edges. */
export class ZoneKeepers {
  private readonly byKey = new Map<string, ZoneKeeper>();
  private closed = false;
  private watched: { zone: ZoneKeeper; sensor: Sensor; voters: Voter[] }[] = [];

  constructor(
    private readonly host: Host,
    private readonly originals: Originals,
    private readonly access: DeviceAccess,
    private readonly wake: () => void,
    private readonly onBug: (error: unknown) => void,
  ) {}

  /** Some zones can only be read once they are enabled. A slow one is not waited for. */
  async enable(config: Config): Promise<void> {
    if (this.closed) return;
    const enabling = zonesOf(config).map((resource) => {
      const key = selectorKey(resource.selector);
      const zone = this.byKey.get(key) ?? new ZoneKeeper(this.host, this.originals, this.access, resource, this.wake);
      this.byKey.set(key, zone);
      return zone.enable().catch(this.onBug);
    });
    await within(FIRST_READ_PATIENCE * 1000, Promise.all(enabling));
  }

  /** Keeps those of the enabled zones that this engine's config has. */
  use({ config, sensors, voters }: Engine): void {
    const kept = new Set(zonesOf(config).map(definitionKey));
    for (const [key, zone] of this.byKey) {
      if (kept.has(key)) continue;
      zone.close();
      this.byKey.delete(key);
    }

    // A sum or an average crosses its thresholds at readings that say nothing about one zone.
    const sameScale = voters.map(({ watcher }) =>
      resourcesBehind(config, watcher.sensor, ({ kind }) => kind.followsAtOnce),
    );
    this.watched = [...this.byKey].flatMap(([key, zone]) => {
      const isThisZone = (resource: Resource) => definitionKey(resource) === key;
      const sensor = sensors.inputs.find(({ resource }) => isThisZone(resource));
      const its = voters.filter((_, index) => sameScale[index]!.some(isThisZone));
      return sensor ? [{ zone, sensor, voters: its }] : [];
    });
  }

  /** Call after each step. */
  follow(): void {
    for (const { zone, sensor, voters } of this.watched) {
      const reading = sensor.value;
      let [low, high] = [-Infinity, Infinity];
      for (const { policy } of voters) {
        if (policy.nextRise > reading) high = Math.min(high, policy.nextRise);
        if (policy.nextFall < reading) low = Math.max(low, policy.nextFall);
      }
      zone.follow(reading, low, high)?.catch(this.onBug);
    }
  }

  rearmAll(): void {
    for (const zone of this.byKey.values()) zone.distrustTrips();
  }

  /** The files that the zones in use have changed. */
  get claims(): (string | undefined)[] {
    return [...this.byKey.values()].flatMap(({ claims }) => claims);
  }

  close(): void {
    this.closed = true;
    for (const zone of this.byKey.values()) zone.close();
  }
}

export function zonesOf(config: Config): DeviceResource[] {
  return [...config.resourceByName.values()].filter(isDevice).filter(({ kind }) => kind.isZone);
}
