import { DMI } from '../devices/classes.js';
import { driverNamed } from '../devices/drivers/index.js';
import { listFans } from '../devices/fan-channels.js';
import type { Sysfs } from '../system/sysfs.js';
import type { Machine } from './machine.js';

/** SMBIOS's numbers for kinds of case. */
const PORTABLE_CHASSIS = [8, 9, 10, 14, 30, 31, 32];
const SERVER_CHASSIS = [17, 23, 25, 28, 29];

const load = (module: string) => `Try "sudo modprobe ${module}", and run this command again.`;

/** By the vendor of the machine or its board, with its model. The first that fits is used. */
const FAN_MODULES: { machine: RegExp; isPortable?: boolean; advice: string }[] = [
  { machine: /ThinkPad/i, advice: load('thinkpad_acpi fan_control=1') },
  { machine: /^(Dell|Alienware)/i, advice: load('dell-smm-hwmon') },
  { machine: /^Apple/i, advice: load('applesmc') },
  { machine: /ASUS/i, isPortable: true, advice: load('asus-nb-wmi') },
  { machine: /^/, isPortable: true, advice: 'Most laptops keep their fans to their firmware.' },
  { machine: /Gigabyte|Biostar/i, advice: load('it87') },
  { machine: /Micro-Star|MSI/i, advice: `${load('nct6775')} Newer MSI boards need nct6683, which only shows speeds.` },
  { machine: /ASUS|ASRock/i, advice: load('nct6775') },
];
const ANY_BOARD = 'Most desktop boards need the module nct6775 or it87, and "sudo sensors-detect" tells which.';

function fanAdvice(sysfs: Sysfs, { hwmon }: Machine): string | undefined {
  const dmi = (...files: string[]) => files.flatMap((file) => sysfs.label(`${DMI}/${file}`) ?? []).join(' ');
  const names = dmi('sys_vendor', 'board_vendor', 'product_version', 'product_family');
  const chassis = Number(dmi('chassis_type'));
  const isPc = names !== '' || hwmon.some(({ name }) => driverNamed(name).processorInputs);
  if (!isPc) return undefined;
  if (SERVER_CHASSIS.includes(chassis)) return "A server's fans usually belong to its management controller.";
  const isPortable = PORTABLE_CHASSIS.includes(chassis);
  const entry = FAN_MODULES.find((each) => each.machine.test(names) && (isPortable || !each.isPortable));
  return entry?.advice ?? ANY_BOARD;
}

/** What to do if the machine probably has fans, and no driver controls one. */
export function missingFanHint(sysfs: Sysfs, machine: Machine): string | undefined {
  const hasFans = machine.hwmon.some(
    (chip) => !driverNamed(chip.name).isGpu && listFans(sysfs, { directory: chip.path, name: chip.name }).length > 0,
  );
  const advice = hasFans ? undefined : fanAdvice(sysfs, machine);
  return advice && `No driver offers control of a fan. ${advice}`;
}
