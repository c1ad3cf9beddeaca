import { listChips } from '../devices/classes.js';
import { coolingDevice } from '../devices/kinds/cooling-device.js';
import { cpufreq } from '../devices/kinds/cpufreq.js';
import { devfreq } from '../devices/kinds/devfreq.js';
import { groupBy } from '../base/group-by.js';
import { type CpufreqPolicy, cpusName, type Devfreq, uncappedKhz } from './frequency.js';
import type { Reader } from './reader.js';
import type { CoolingDevice } from './thermal.js';

/** Something that is being slowed down at this moment. */
export interface Throttle {
  /** The resource type that could set it, or `firmware`. */
  kind: string;
  name: string;
  detail: string;
}

/** Cooling devices whose state is above 0 in ordinary use: fans, a dimmed screen, an idle link, a fixed margin. */
const NOT_A_THROTTLE = /fan|^TFN\d|^LCD$|^PCIe_Port_Link_Speed|^TCC Offset$/i;

/** Old kernels show a limit of 0 when there is none. */
export function isCapped(limit: number | null, top: number | null | undefined): boolean {
  return Boolean(limit && top && limit < top);
}

function capped(kind: Throttle['kind'], name: string, limit: number | null, top: number | null, perMhz: number) {
  if (!isCapped(limit, top)) return [];
  const [limitMhz, topMhz] = [limit!, top!].map((frequency) => Math.round(frequency / perMhz));
  return [{ kind, name, detail: `is capped at ${limitMhz} of ${topMhz} MHz` }];
}

/** Policies with the same cap are named together: a server has one for each CPU. */
function cappedCpus(policies: CpufreqPolicy[]): Throttle[] {
  const alike = groupBy(policies, (policy) => `${policy.maxKhz} ${uncappedKhz(policy)}`);
  return [...alike.values()].flatMap((group) => {
    const cpus = group.flatMap((policy) => policy.cpus).sort((a, b) => a - b);
    return capped(cpufreq.type, cpusName(cpus), group[0]!.maxKhz, uncappedKhz(group[0]!), 1e3);
  });
}

export function findThrottles(policies: CpufreqPolicy[], clocks: Devfreq[], cooling: CoolingDevice[]): Throttle[] {
  return [
    ...cappedCpus(policies),
    ...clocks.flatMap(({ id, maxHz, availableHz }) => capped(devfreq.type, id, maxHz, availableHz.at(-1) ?? null, 1e6)),
    ...cooling
      .filter(({ type, state }) => state !== null && state > 0 && !NOT_A_THROTTLE.test(type ?? ''))
      .map(({ id, type, state, maxState }): Throttle => {
        return {
          kind: coolingDevice.type,
          name: type ?? id,
          detail: `is in state ${state} of ${maxState ?? 'unknown'}`,
        };
      }),
  ];
}

/**
 * A Raspberry Pi's firmware slows the CPU, without telling cpufreq, while the supply is too low. Its other reasons are
 * only in `get_throttled`, which is left unread: reading it makes the kernel log a warning with a backtrace.
 */
export async function readFirmwareThrottles(reader: Reader): Promise<Throttle[]> {
  const supply = listChips(reader.sysfs).find(({ name }) => name === 'rpi_volt');
  const isLow = supply !== undefined && (await reader.integer(`${supply.directory}/in0_lcrit_alarm`)) === 1;
  return isLow
    ? [{ kind: 'firmware', name: 'the firmware', detail: 'slows the CPU: the supply voltage is too low' }]
    : [];
}
