// The names and numbers by which this machine and its owner could be recognised.
import { DMI, hardwarePath, listChips } from '../devices/classes.js';
import { POWER_SUPPLY_CLASS } from '../discovery/power.js';
import type { Sysfs } from '../system/sysfs.js';

const DMI_IDS = ['product_serial', 'product_uuid', 'board_serial', 'chassis_serial', 'chassis_asset_tag'];
const OTHER_IDS = ['/etc/machine-id', '/proc/device-tree/serial-number', '/sys/devices/soc0/serial_number'];
/** The kernel answers these from memory, so no device is asked. */
const DEVICE_IDS = ['serial', 'wwid', 'uniq'];
const LOWEST_USER_ID = 1000;

export interface Identifiers {
  hosts: string[];
  users: string[];
  serials: string[];
}

/** Adds what the machine's files tell to what the process knows. */
export async function identifiersOf(sysfs: Sysfs, known: Omit<Identifiers, 'serials'>): Promise<Identifiers> {
  const labels = (paths: string[]) => paths.flatMap((path) => sysfs.label(path) ?? []);
  const hosts = [...known.hosts, ...labels(['/etc/hostname', '/proc/sys/kernel/hostname'])];
  const supplies = sysfs.list(POWER_SUPPLY_CLASS).map((id) => `${POWER_SUPPLY_CLASS}/${id}`);
  const devices = [
    ...listChips(sysfs).map((chip) => hardwarePath(sysfs, chip)),
    ...supplies.flatMap((supply) => sysfs.realPath(supply) ?? []),
  ];
  const serials = labels([
    ...DMI_IDS.map((file) => `${DMI}/${file}`),
    ...OTHER_IDS,
    ...supplies.map((supply) => `${supply}/serial_number`),
    ...[...new Set(devices.flatMap(withParents))].flatMap((device) => DEVICE_IDS.map((file) => `${device}/${file}`)),
  ]);
  return {
    hosts: hosts.flatMap((name) => [name, name.split('.')[0]!]),
    users: [...known.users, ...peopleIn(await sysfs.read('/etc/passwd').catch(() => ''))],
    serials: serials.filter(looksLikeSerial),
  };
}

function withParents(path: string): string[] {
  return path.split('/').flatMap((_, index, parts) => (index < 3 ? [] : parts.slice(0, index + 1).join('/')));
}

function peopleIn(passwd: string): string[] {
  const accounts = passwd.split('\n').map((line) => line.split(':'));
  return accounts.flatMap(([name, , id]) => (Number(id) >= LOWEST_USER_ID && name !== 'nobody' ? name! : []));
}

/** Not "Default string", a row of zeros, a number that could be a reading, or a USB hub's PCI address. */
function looksLikeSerial(text: string): boolean {
  return text.length >= 5 && /[1-9]/.test(text) && !/^\d{0,7}$|^[\da-f]{4}:[\da-f]{2}:[\da-f]{2}\.\d$/.test(text);
}
