import type { Machine } from '../discovery/machine.js';
import { missingFanHint } from '../discovery/missing-fans.js';
import type { Sysfs } from '../system/sysfs.js';

/** What to do about hardware that the machine probably has, and that no driver shows. */
export function missingDriverHints(sysfs: Sysfs, machine: Machine): string[] {
  const fanHint = missingFanHint(sysfs, machine);
  const hasNvidia = sysfs.access('/sys/module/nvidia').exists;
  return [
    ...(fanHint ? [fanHint] : []),
    ...(hasNvidia
      ? [`NVIDIA's driver shows no temperature here. A "command" sensor can read it: see docs/service.md.`]
      : []),
  ];
}
