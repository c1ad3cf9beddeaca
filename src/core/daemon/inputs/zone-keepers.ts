import { definitionKey, isDevice, resourcesBehind } from '../../config/resources.js';
import type { Config, DeviceResource, Resource } from '../../config/types.js';
import type { DeviceTracker } from '../../devices/device-tracker.js';
import { selectorKey } from '../../devices/location.js';
import type { Engine } from '../../engine/engine.js';
import type { Sensor } from '../../engine/sensors.js';
import type { Voter } from '../../engine/voter.js';
import type { Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import type { WriteQueue } from '../outputs/write-queue.js';
import { ZoneKeeper } from './zone-keeper.js';

/** The config's thermal zones: keeps them enabled, with their wake-up trips at the nearest edges. */
export class ZoneKeepers {
  private byKey = new Map<string, ZoneKeeper>();
  private watched: { zone: ZoneKeeper; sensor: Sensor; voters: Voter[] }[] = [];

  constructor(
    private readonly host: Host,
    private readonly originals: Originals,
    private readonly queue: WriteQueue,
    private readonly wake: () => void,
  ) {}

  use({ config, sensors, voters }: Engine): void {
    const former = this.byKey;
    this.byKey = new Map();
    for (const resource of zonesOf(config)) {
      const key = selectorKey(resource.selector);
      if (this.byKey.has(key)) continue;
      const zone = former.get(key) ?? new ZoneKeeper(this.host, this.originals, resource, this.wake);
      this.byKey.set(key, zone);
      this.queue.add(() => zone.enable());
    }
    for (const [key, zone] of former) if (!this.byKey.has(key)) zone.close();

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
      if (zone.needsAttention(reading, low, high)) this.queue.add(() => zone.attend());
    }
  }

  rearmAll(): void {
    for (const zone of this.byKey.values()) zone.distrustTrips();
  }

  /** The files of the trips in use. */
  get claims(): DeviceTracker[] {
    return [...this.byKey.values()].flatMap(({ claims }) => claims);
  }

  close(): void {
    for (const zone of this.byKey.values()) zone.close();
  }
}

function zonesOf(config: Config): DeviceResource[] {
  return [...config.resourceByName.values()].filter(isDevice).filter(({ kind }) => kind.isZone);
}
