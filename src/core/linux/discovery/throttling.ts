import { type CpufreqPolicy, cpusName, type Devfreq, uncappedKhz } from './frequency.js';
import type { Reader } from './reader.js';
import type { CoolingDevice } from './thermal.js';

/** Something that is being slowed down at this moment. */
export interface Throttle {
  kind: 'cpufreq' | 'devfreq' | 'cooling-device' | 'firmware';
  name: string;
  detail: string;
}

/** Cooling devices whose state is above 0 in ordinary use: fans, a dimmed screen, an idle link, a fixed margin. */
const NOT_A_THROTTLE = /fan|^TFN\d|^LCD$|^PCIe_Port_Link_Speed|^TCC Offset$/i;

/** A Raspberry Pi's firmware slows the CPU without telling cpufreq. */
const RASPBERRY_PI_FLAGS = '/sys/devices/platform/soc/soc:firmware/get_throttled';
const RASPBERRY_PI_REASONS = [
  { bit: 0x2, detail: 'caps the CPU frequency' },
  { bit: 0x4, detail: 'throttles the CPU' },
  { bit: 0x8, detail: 'applies its soft temperature limit' },
];

/** Old kernels show a limit of 0 when there is none. */
export function isCapped(limit: number | null, top: number | null | undefined): boolean {
  return Boolean(limit && top && limit < top);
}

function capped(kind: Throttle['kind'], name: string, limit: number | null, top: number | null, perMhz: number) {
  if (!isCapped(limit, top)) return [];
  const [limitMhz, topMhz] = [limit!, top!].map((frequency) => Math.round(frequency / perMhz));
  return [{ kind, name, detail: `is capped at ${limitMhz} of ${topMhz} MHz` }];
}

export function findThrottles(cpufreq: CpufreqPolicy[], devfreq: Devfreq[], cooling: CoolingDevice[]): Throttle[] {
  return [
    ...cpufreq.flatMap((policy) => capped('cpufreq', cpusName(policy.cpus), policy.maxKhz, uncappedKhz(policy), 1e3)),
    ...devfreq.flatMap(({ id, maxHz, availableHz }) => capped('devfreq', id, maxHz, availableHz.at(-1) ?? null, 1e6)),
    ...cooling
      .filter(({ type, state }) => state !== null && state > 0 && !NOT_A_THROTTLE.test(type ?? ''))
      .map(({ id, type, state, maxState }): Throttle => {
        return { kind: 'cooling-device', name: type ?? id, detail: `is in state ${state} of ${maxState ?? 'unknown'}` };
      }),
  ];
}

export async function readFirmwareThrottles(reader: Reader): Promise<Throttle[]> {
  const flags = parseInt((await reader.text(RASPBERRY_PI_FLAGS)) ?? '0', 16);
  return RASPBERRY_PI_REASONS.filter(({ bit }) => flags & bit).map(({ detail }) => ({
    kind: 'firmware',
    name: 'the firmware',
    detail,
  }));
}
