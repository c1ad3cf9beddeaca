import type { Sysfs } from '../system/sysfs.js';
import { driverNamed } from './drivers/index.js';
import { type GoverningZone, governingZones, isGoverning } from './kernel-governors.js';
import { deviceKindOf } from './locate.js';
import type { Located, Selector } from './location.js';

type OutputGroup = 'fan' | 'cpu' | 'other';

/** What each well-known daemon writes, by its name in `/proc/PID/comm`. */
const DAEMONS = new Map<string, OutputGroup[]>([
  ['thermald', ['cpu', 'other']],
  ['thermal-engine', ['cpu', 'other']],
  ['throttled', ['other']],
  ['auto-cpufreq', ['cpu']],
  ...['thinkfan', 'fancontrol', 'fan2go', 'coolercontrold', 'mbpfan', 'zcfan', 'nbfc_service', 'i8kmon'].map(
    (name): [string, OutputGroup[]] => [name, ['fan']],
  ),
]);

/** The well-known daemons that are running. */
export function runningDaemons(sysfs: Sysfs): { pid: string; name: string }[] {
  return sysfs
    .list('/proc')
    .filter((pid) => /^\d+$/.test(pid))
    .map((pid) => ({ pid, name: sysfs.label(`/proc/${pid}/comm`) ?? '' }))
    .filter(({ name }) => DAEMONS.has(name));
}

/** Who else on this machine may drive an output. */
export class Rivals {
  private readonly daemons: { pid: string; name: string }[];
  private readonly governed: Map<string, GoverningZone[]>;

  constructor(private readonly sysfs: Sysfs) {
    this.daemons = runningDaemons(sysfs);
    this.governed = governingZones(sysfs);
  }

  async of(selector: Selector, { directory, writePath = '', driver }: Located): Promise<string[]> {
    const { sysfs } = this;
    const group = groupOf(selector, writePath, driver);
    const real = sysfs.realPath(directory);
    const cpu = group === 'cpu' ? /(?:policy|cpu)(\d+)(?:\/cpufreq)?$/.exec(real ?? '')?.[1] : undefined;
    const sharingTypes = [driverNamed(driver).coolingDeviceOfFan, cpu && `cpufreq-cpu${cpu}`];
    const governors = new Set<string>();
    for (const [path, zones] of this.governed) {
      if (path !== real && !sharingTypes.includes(sysfs.label(`${path}/type`) ?? '?')) continue;
      for (const { zone } of zones) {
        const policy = sysfs.label(`${zone.directory}/policy`) ?? 'thermal';
        if (await isGoverning(sysfs, zone))
          governors.add(`the kernel's ${policy} governor for ${zone.name ?? zone.id}`);
      }
    }
    const daemons = this.daemons.filter(({ name }) => group && DAEMONS.get(name)!.includes(group));
    return [...governors, ...daemons.map(({ name, pid }) => `${name} (process ${pid})`)];
  }
}

function groupOf(selector: Selector, path: string, driver: string | undefined): OutputGroup | undefined {
  if (/\/pwm\d+$/.test(path) || /fan/i.test(driver ?? '')) return 'fan';
  if (path.endsWith('/scaling_max_freq')) return 'cpu';
  return deviceKindOf(selector).output?.quantity ? 'other' : undefined;
}
