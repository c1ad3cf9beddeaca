import { discover } from '../../src/core/discovery/machine.js';
import { Reader } from '../../src/core/discovery/reader.js';
import { RealSysfs } from '../../src/core/system/linux/real-sysfs.js';
import { makeTree } from './files.js';

/** Parts of a sysfs tree, to spread into `makeTree`. */
export function under(directory, files) {
  return Object.fromEntries(Object.entries(files).map(([file, content]) => [`${directory}/${file}`, content]));
}

/** `trips` maps each trip's type to its temperature. */
export function zone(number, type, temp, trips = {}, files = {}) {
  const tripFiles = Object.entries(trips).flatMap(([tripType, tripTemp], index) => [
    [`trip_point_${index}_type`, tripType],
    [`trip_point_${index}_temp`, tripTemp],
  ]);
  return under(`sys/class/thermal/thermal_zone${number}`, { type, temp, ...Object.fromEntries(tripFiles), ...files });
}

export function coolingDevice(number, type, state, maxState, files = {}) {
  return under(`sys/class/thermal/cooling_device${number}`, { type, cur_state: state, max_state: maxState, ...files });
}

/** With `device`, a path under /sys/devices, it is linked to that hardware. */
export function chip(number, name, files, device = undefined) {
  const link = device && { device: { link: `../../../devices/${device}` } };
  return {
    ...(device && { [`sys/devices/${device}/uevent`]: '' }),
    ...under(`sys/class/hwmon/hwmon${number}`, { name, ...files, ...link }),
  };
}

export function policy(number, files = {}) {
  return under(`sys/devices/system/cpu/cpufreq/policy${number}`, {
    related_cpus: number,
    scaling_cur_freq: 900_000,
    scaling_min_freq: 600_000,
    scaling_max_freq: 1_800_000,
    cpuinfo_min_freq: 600_000,
    cpuinfo_max_freq: 1_800_000,
    scaling_available_frequencies: '1800000 1500000 1200000 900000 600000 \n',
    ...files,
  });
}

export const readerOf = (tree) => new Reader(new RealSysfs(tree.root));

export const machineOf = (files) => discover(readerOf(makeTree(files)));

/** Watches the zone of type `cpu-thermal` as `soc`, and caps policy 0 from 70 °C. */
export const BOARD_CONFIG = `<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="cpu-thermal"/>
    <resource name="cap" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy0</resource>
  </resources>
  <control name="cpu">
    <mitigation level="off"><value resource="cap">1800000</value></mitigation>
    <mitigation level="1"><value resource="cap">1200000</value></mitigation>
    <mitigation level="2"><value resource="cap">600000</value></mitigation>
  </control>
  <configuration sensor="soc">
    <threshold><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="70000" clear="65000"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="80000" clear="75000"><mitigation name="cpu" level="2"/></threshold>
  </configuration>
</thermanager>`;

/** A small board at 72 °C, with `BOARD_CONFIG` in board.xml. */
export function makeBoard(files = {}) {
  return makeTree({
    ...zone(0, 'cpu-thermal', 72_000, { critical: 110_000 }),
    ...policy(0),
    'board.xml': BOARD_CONFIG,
    ...files,
  });
}
