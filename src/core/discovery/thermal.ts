import { type ClassDevice, listCoolingDevices, listZones, parentDevice } from '../devices/classes.js';
import type { Unit } from '../devices/kind.js';
import { allFields, captured, type Reader } from './reader.js';
import { guessZoneUnit, type Limit, toCelsius } from './temperature.js';

export interface ZoneTrip {
  index: number;
  type: string | null;
  raw: number | null;
  /** `null` also for a trip that is not set. */
  celsius: number | null;
  hysteresisCelsius: number | null;
}

export interface ZoneBinding {
  /** The cooling device's id. */
  device: string | null;
  trip: number | null;
  weight: number | null;
}

export type AllocatorSettings = Record<
  'sustainablePower' | 'kPo' | 'kPu' | 'kI' | 'kD' | 'integralCutoff',
  number | null
>;

export interface Zone {
  id: string;
  type: string | null;
  path: string;
  /** The real path of the hardware behind it. */
  device: string | null;
  raw: number | null;
  celsius: number | null;
  unit: Unit;
  /** The unit is not the kernel's usual one, and was inferred from the size of the reading. */
  guessed: boolean;
  mode: string | null;
  policy: string | null;
  trips: ZoneTrip[];
  bindings: ZoneBinding[];
  powerAllocator: AllocatorSettings | null;
}

export interface CoolingDevice {
  id: string;
  type: string | null;
  path: string;
  state: number | null;
  maxState: number | null;
  transitions: number | null;
  /** By state. */
  timeInStateMs: number[] | null;
}

export function readZones(reader: Reader): Promise<Zone[]> {
  return Promise.all(listZones(reader.sysfs).map((zone) => readZone(reader, zone)));
}

async function readZone(reader: Reader, zone: ClassDevice): Promise<Zone> {
  const { id, directory: path, name: type = null } = zone;
  const entries = reader.sysfs.list(path);
  const { raw, trips, ...rest } = await allFields({
    raw: reader.integer(`${path}/temp`),
    mode: reader.text(`${path}/mode`),
    policy: reader.text(`${path}/policy`),
    trips: Promise.all(captured(entries, /^trip_point_(\d+)_temp$/).map((index) => readTrip(reader, path, index))),
    bindings: Promise.all(captured(entries, /^(cdev\d+)$/).map((link) => readBinding(reader, `${path}/${link}`))),
    powerAllocator: entries.includes('sustainable_power') ? readPowerAllocator(reader, path) : null,
  });
  const unit = guessZoneUnit(raw, { type, trips });
  return {
    id,
    type,
    path,
    device: parentDevice(reader.sysfs, zone) ?? null,
    raw,
    celsius: toCelsius(raw, unit),
    unit,
    guessed: unit !== 'mC',
    trips: trips.map(({ hysteresis, ...trip }) => ({
      ...trip,
      celsius: toCelsius(trip.raw, unit),
      hysteresisCelsius: toCelsius(hysteresis, unit),
    })),
    ...rest,
  };
}

function readTrip(reader: Reader, zonePath: string, index: string) {
  const prefix = `${zonePath}/trip_point_${index}`;
  return allFields({
    index: Number(index),
    type: reader.text(`${prefix}_type`),
    raw: reader.integer(`${prefix}_temp`),
    hysteresis: reader.integer(`${prefix}_hyst`),
  });
}

function readBinding(reader: Reader, link: string): Promise<ZoneBinding> {
  return allFields({
    device: /cooling_device\d+$/.exec(reader.sysfs.realPath(link) ?? '')?.[0] ?? null,
    trip: reader.integer(`${link}_trip_point`),
    weight: reader.integer(`${link}_weight`),
  });
}

async function readPowerAllocator(reader: Reader, path: string): Promise<AllocatorSettings | null> {
  const tunables = await allFields({
    sustainablePower: reader.integer(`${path}/sustainable_power`),
    kPo: reader.integer(`${path}/k_po`),
    kPu: reader.integer(`${path}/k_pu`),
    kI: reader.integer(`${path}/k_i`),
    kD: reader.integer(`${path}/k_d`),
    integralCutoff: reader.integer(`${path}/integral_cutoff`),
  });
  // The files are listed for every zone, and fail on those without parameters.
  return Object.values(tunables).some((value) => value !== null) ? tunables : null;
}

/** The trips that a rising temperature can reach. One at 0 or below is disarmed. */
export function zoneLimits({ trips }: Zone): Limit[] {
  return trips.flatMap(({ type, celsius }) =>
    celsius === null || celsius <= 0 || type?.endsWith('_low') ? [] : [{ type: type ?? 'trip', celsius }],
  );
}

export function readCoolingDevices(reader: Reader): Promise<CoolingDevice[]> {
  return Promise.all(
    listCoolingDevices(reader.sysfs).map(({ id, directory: path, name: type = null }) =>
      allFields({
        id,
        type,
        path,
        // intel_powerclamp reads -1 while it is off.
        state: reader.integer(`${path}/cur_state`).then((state) => (state === -1 ? 0 : state)),
        maxState: reader.integer(`${path}/max_state`),
        transitions: reader.integer(`${path}/stats/total_trans`),
        timeInStateMs: reader
          .text(`${path}/stats/time_in_state_ms`)
          .then((table) => (table === null ? null : captured(table.split('\n'), /^state\d+\s+(\d+)/).map(Number))),
      }),
    ),
  );
}
