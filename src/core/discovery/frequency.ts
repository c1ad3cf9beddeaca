import type { Sysfs } from '../system/sysfs.js';
import { allFields, type Reader } from './reader.js';

const CPUS = '/sys/devices/system/cpu';
export const DEVFREQ_CLASS = '/sys/class/devfreq';

export interface CpufreqPolicy {
  /** `policy0`, or `cpu0` on kernels without policy directories. */
  id: string;
  path: string;
  cpus: number[];
  driver: string | null;
  governor: string | null;
  currentKhz: number | null;
  /** The limits in force. */
  minKhz: number | null;
  maxKhz: number | null;
  hardwareMinKhz: number | null;
  hardwareMaxKhz: number | null;
  /** Lowest first. Empty where the driver has no table. */
  availableKhz: number[];
}

export interface Devfreq {
  id: string;
  path: string;
  governor: string | null;
  currentHz: number | null;
  minHz: number | null;
  maxHz: number | null;
  availableHz: number[];
}

/** Each policy once, though several CPUs link to it. */
export function listPolicies(sysfs: Sysfs): { id: string; path: string }[] {
  const policies = sysfs.list(`${CPUS}/cpufreq`).filter((id) => /^policy\d+$/.test(id));
  const cpus = sysfs.list(CPUS).filter((id) => /^cpu\d+$/.test(id));
  const seen = new Set<string>();
  return [
    ...policies.map((id) => ({ id, path: `${CPUS}/cpufreq/${id}` })),
    ...cpus.map((id) => ({ id, path: `${CPUS}/${id}/cpufreq` })),
  ].filter(({ path }) => {
    const real = sysfs.realPath(path);
    if (real === undefined || seen.has(real)) return false;
    seen.add(real);
    return sysfs.list(path).length > 0;
  });
}

export async function readPolicies(reader: Reader): Promise<CpufreqPolicy[]> {
  const policies = await Promise.all(listPolicies(reader.sysfs).map(({ id, path }) => readPolicy(reader, id, path)));
  // A copy of sysfs may have turned the links into directories of their own.
  const distinct = policies.filter(
    ({ cpus }, index) => policies.findIndex((other) => other.cpus[0] === cpus[0]) === index,
  );
  return distinct.sort((a, b) => a.cpus[0]! - b.cpus[0]!);
}

function readPolicy(reader: Reader, id: string, path: string): Promise<CpufreqPolicy> {
  return allFields({
    id,
    path,
    cpus: readCpus(reader, id, path),
    driver: reader.text(`${path}/scaling_driver`),
    governor: reader.text(`${path}/scaling_governor`),
    currentKhz: reader.integer(currentFrequencyFile(reader.sysfs, path)),
    minKhz: reader.integer(`${path}/scaling_min_freq`),
    maxKhz: reader.integer(`${path}/scaling_max_freq`),
    hardwareMinKhz: reader.integer(`${path}/cpuinfo_min_freq`),
    hardwareMaxKhz: reader.integer(`${path}/cpuinfo_max_freq`),
    availableKhz: reader.integers(`${path}/scaling_available_frequencies`),
  });
}

/** The list cannot be read while all its CPUs are offline, and is wrong if it lacks the CPU that it was found under. */
async function readCpus(reader: Reader, id: string, path: string): Promise<number[]> {
  const ownCpu = Number(id.replace(/\D/g, ''));
  const cpus = await reader.integers(`${path}/related_cpus`);
  const isSound = id.startsWith('cpu') ? cpus.includes(ownCpu) : cpus.length > 0;
  return isSound ? cpus : [ownCpu];
}

/** Some drivers have only `cpuinfo_cur_freq`, which needs root. */
export function currentFrequencyFile(sysfs: Sysfs, policyPath: string): string {
  const usual = `${policyPath}/scaling_cur_freq`;
  return sysfs.access(usual).exists ? usual : `${policyPath}/cpuinfo_cur_freq`;
}

/** The limit of a policy that nothing caps. With a table that is its top, since `cpuinfo_max_freq` counts boost. */
export function uncappedKhz({ availableKhz, hardwareMaxKhz }: CpufreqPolicy): number | null {
  const top = availableKhz.at(-1);
  return top === undefined ? hardwareMaxKhz : Math.min(top, hardwareMaxKhz ?? top);
}

/** `cpu0`, `cpu0-3` or `cpu0,2,4-5`. */
export function cpusName(cpus: number[]): string {
  const runs: [first: number, last: number][] = [];
  for (const cpu of cpus) {
    const run = runs.at(-1);
    if (run?.[1] === cpu - 1) run[1] = cpu;
    else runs.push([cpu, cpu]);
  }
  return `cpu${runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(',')}`;
}

export function readDevfreqs(reader: Reader): Promise<Devfreq[]> {
  return Promise.all(
    reader.sysfs.list(DEVFREQ_CLASS).map((id) => {
      const path = `${DEVFREQ_CLASS}/${id}`;
      return allFields({
        id,
        path,
        governor: reader.text(`${path}/governor`),
        currentHz: reader.integer(`${path}/cur_freq`),
        minHz: reader.integer(`${path}/min_freq`),
        maxHz: reader.integer(`${path}/max_freq`),
        availableHz: reader.integers(`${path}/available_frequencies`),
      });
    }),
  );
}
