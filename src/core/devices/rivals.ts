import type { Sysfs } from '../system/sysfs.js';
import { listCoolingDevices, listZones } from './classes.js';
import { driverNamed } from './drivers/index.js';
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

/** Who else on this machine may drive an output. */
export class Rivals {
  private readonly daemons: { pid: string; name: string }[];
  /** The cooling devices that an enabled zone's governor drives. */
  private readonly governed: { path: string; type: string; by: string }[];

  constructor(private readonly sysfs: Sysfs) {
    this.daemons = sysfs
      .list('/proc')
      .filter((pid) => /^\d+$/.test(pid))
      .map((pid) => ({ pid, name: sysfs.label(`/proc/${pid}/comm`) ?? '' }))
      .filter(({ name }) => DAEMONS.has(name));

    const types = new Map(listCoolingDevices(sysfs).map(({ directory, name }) => [sysfs.realPath(directory), name]));
    this.governed = listZones(sysfs).flatMap(({ directory, id, name }) => {
      const bindings = sysfs.list(directory).filter((entry) => /^cdev\d+$/.test(entry));
      if (bindings.length === 0) return [];
      const policy = sysfs.label(`${directory}/policy`);
      if (policy === 'user_space' || sysfs.label(`${directory}/mode`) === 'disabled') return [];
      return bindings.map((entry) => {
        const path = sysfs.realPath(`${directory}/${entry}`) ?? '';
        return {
          path,
          type: types.get(path) ?? '',
          by: `the kernel's ${policy ?? 'thermal'} governor for ${name ?? id}`,
        };
      });
    });
  }

  of(selector: Selector, { directory, writePath = '', driver }: Located): string[] {
    const group = groupOf(selector, writePath, driver);
    const real = this.sysfs.realPath(directory);
    const cpu = group === 'cpu' ? /(?:policy|cpu)(\d+)(?:\/cpufreq)?$/.exec(real ?? '')?.[1] : undefined;
    const governors = this.governed.filter(
      (device) =>
        device.path === real ||
        device.type === driverNamed(driver).coolingDeviceOfFan ||
        (cpu !== undefined && device.type === `cpufreq-cpu${cpu}`),
    );
    const daemons = this.daemons.filter(({ name }) => group && DAEMONS.get(name)!.includes(group));
    return [...new Set(governors.map(({ by }) => by)), ...daemons.map(({ name, pid }) => `${name} (process ${pid})`)];
  }
}

function groupOf(selector: Selector, path: string, driver: string | undefined): OutputGroup | undefined {
  if (/\/pwm\d+$/.test(path) || /fan/i.test(driver ?? '')) return 'fan';
  if (path.endsWith('/scaling_max_freq')) return 'cpu';
  return deviceKindOf(selector).output?.quantity ? 'other' : undefined;
}
