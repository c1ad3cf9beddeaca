import { readLiveStatus } from '../daemon/live-status.js';
import { DMI } from '../devices/classes.js';
import type { Sysfs } from '../system/sysfs.js';

/** `null` stands for what is unknown. */
export interface Versions {
  thermanager: string;
  node: string;
  architecture: string;
  /** The release alone. The kernel's full version names whoever built it, and on which host. */
  kernel: string | null;
  distribution: string | null;
  machine: string | null;
  firmware: string | null;
  /** As in `thermanagerd/0.1.0`. */
  daemon: string | null;
}

export type OwnVersions = Pick<Versions, 'thermanager' | 'node' | 'architecture'>;

export async function readVersions(sysfs: Sysfs, own: OwnVersions): Promise<Versions> {
  const dmi = (...files: string[]) =>
    [...new Set(files.flatMap((file) => sysfs.label(`${DMI}/${file}`) || []))].join(' ');
  const product = dmi('sys_vendor', 'product_name', 'product_family');
  const board = dmi('board_vendor', 'board_name');
  const release = await sysfs
    .read('/etc/os-release')
    .catch(() => sysfs.read('/usr/lib/os-release'))
    .catch(() => '');
  return {
    ...own,
    kernel: sysfs.label('/proc/sys/kernel/osrelease') || null,
    distribution: /^PRETTY_NAME=["']?(.*?)["']?\s*$/m.exec(release)?.[1] || null,
    machine: [product, board].filter(Boolean).join(', ') || sysfs.label('/sys/firmware/devicetree/base/model') || null,
    firmware: dmi('bios_version', 'bios_date') || null,
    daemon: readLiveStatus(sysfs)?.program ?? null,
  };
}
