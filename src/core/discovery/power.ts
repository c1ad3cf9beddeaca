import { allFields, captured, fromMicro, type Reader } from './reader.js';
import { toCelsius } from './temperature.js';

export const POWERCAP_CLASS = '/sys/class/powercap';
export const POWER_SUPPLY_CLASS = '/sys/class/power_supply';

export interface PowerConstraint {
  name: string | null;
  limitWatts: number | null;
  maxWatts: number | null;
  windowSeconds: number | null;
}

export interface PowercapZone {
  id: string;
  name: string | null;
  path: string;
  enabled: boolean | null;
  /** Only root may read it. It starts again from 0 at `energyRangeJoules`. */
  energyJoules: number | null;
  energyRangeJoules: number | null;
  constraints: PowerConstraint[];
}

export interface Battery {
  id: string;
  path: string;
  status: string | null;
  percent: number | null;
  celsius: number | null;
  /** Into or out of the battery, as `status` says. */
  watts: number | null;
}

export function readPowercapZones(reader: Reader): Promise<PowercapZone[]> {
  // The entries without a colon, such as `intel-rapl`, are kinds of control and not zones.
  const ids = reader.sysfs.list(POWERCAP_CLASS).filter((id) => id.includes(':'));
  return Promise.all(
    ids.map((id) => {
      const path = `${POWERCAP_CLASS}/${id}`;
      const constraints = captured(reader.sysfs.list(path), /^(constraint_\d+)_power_limit_uw$/);
      return allFields({
        id,
        name: reader.sysfs.label(`${path}/name`) ?? null,
        path,
        enabled: reader.integer(`${path}/enabled`).then((flag) => (flag === null ? null : flag !== 0)),
        energyJoules: fromMicro(reader.integer(`${path}/energy_uj`)),
        energyRangeJoules: fromMicro(reader.integer(`${path}/max_energy_range_uj`)),
        constraints: Promise.all(constraints.map((constraint) => readConstraint(reader, `${path}/${constraint}`))),
      });
    }),
  );
}

function readConstraint(reader: Reader, prefix: string): Promise<PowerConstraint> {
  return allFields({
    name: reader.sysfs.label(`${prefix}_name`) ?? null,
    limitWatts: fromMicro(reader.integer(`${prefix}_power_limit_uw`)),
    maxWatts: fromMicro(reader.integer(`${prefix}_max_power_uw`)),
    windowSeconds: fromMicro(reader.integer(`${prefix}_time_window_us`)),
  });
}

export function readBatteries(reader: Reader): Promise<Battery[]> {
  const { sysfs } = reader;
  const ids = sysfs
    .list(POWER_SUPPLY_CLASS)
    .filter((id) => sysfs.label(`${POWER_SUPPLY_CLASS}/${id}/type`) === 'Battery');
  return Promise.all(
    ids.map((id) => {
      const path = `${POWER_SUPPLY_CLASS}/${id}`;
      return allFields({
        id,
        path,
        status: reader.text(`${path}/status`),
        percent: reader.integer(`${path}/capacity`),
        celsius: readBatteryCelsius(reader, path),
        watts: readBatteryWatts(reader, path),
      });
    }),
  );
}

export async function readBatteryCelsius(reader: Reader, path: string): Promise<number | null> {
  return toCelsius(await reader.integer(`${path}/temp`), 'dC');
}

/** Drivers report either power, or current and voltage, and do not agree on the sign. */
export async function readBatteryWatts(reader: Reader, path: string): Promise<number | null> {
  const [watts, amperes, volts] = await Promise.all([
    fromMicro(reader.integer(`${path}/power_now`)),
    fromMicro(reader.integer(`${path}/current_now`)),
    fromMicro(reader.integer(`${path}/voltage_now`)),
  ]);
  if (watts !== null) return Math.abs(watts);
  return amperes === null || volts === null ? null : Math.abs(amperes * volts);
}
