import { basename } from 'node:path';
import { type ClassDevice, hardwarePath } from '../devices/classes.js';
import type { Sysfs } from '../system/sysfs.js';
import type { Devices, StatedChip } from './devices.js';
import { type Draft, quoted } from './draft.js';
import { matching } from './patterns.js';

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');

/** libsensors' `bus`, its number where it has several, and the address on it. */
function placeOf(hardware: string): [bus: string, number: number, address: number] {
  const last = basename(hardware);
  const numbers = (pattern: RegExp, text: string, radix: number) =>
    pattern
      .exec(text)
      ?.slice(1)
      .map((digits) => parseInt(digits, radix));
  const i2c = /^(\d+)-([\da-f]{4})$/.exec(last);
  if (i2c) return ['i2c', Number(i2c[1]), parseInt(i2c[2]!, 16)];
  const hid = numbers(/^([\da-f]{4}):[\da-f]{4}:[\da-f]{4}\.([\da-f]+)$/i, last, 16);
  if (hid) return ['hid', hid[0]!, hid[1]!];
  const scsi = numbers(/^(\d+):(\d+):(\d+):(\d+)$/, last, 10);
  if (scsi) return ['scsi', scsi[0]!, (scsi[1]! << 8) + (scsi[2]! << 4) + scsi[3]!];
  const pci = numbers(/([\da-f]{4}):([\da-f]{2}):([\da-f]{2})\.(\d)(?:\/nvme\/nvme\d+)?$/, hardware, 16);
  if (pci) return ['pci', 0, (pci[0]! << 16) + (pci[1]! << 8) + (pci[2]! << 3) + pci[3]!];
  if (/\/platform\/(?!.*wmi_bus)/.test(hardware)) return ['isa', 0, Number(/\.(\d+)$/.exec(last)?.[1] ?? 0)];
  return [/LNX|\/thermal_zone/.test(hardware) ? 'acpi' : 'virtual', 0, 0];
}

/** `name-bus-address`, as `sensors` prints it and as fan2go's versions have. */
function spellingsOf(sysfs: Sysfs, chip: ClassDevice): string[] {
  const [bus, number, address] = placeOf(hardwarePath(sysfs, chip));
  const tails = ['i2c', 'hid', 'scsi'].includes(bus)
    ? [`${number}-${hex(address, 1)}`, `${number}-${hex(address, 2)}`]
    : [hex(address, 4), `${number}${hex(address, 3)}`];
  const asVirtual = bus === 'acpi' ? [`${chip.name}-virtual-0`] : [];
  return [...tails.map((tail) => `${chip.name}-${bus}-${tail}`), ...asVirtual];
}

/** The machine's chips that a regular expression on `name-bus-address` matches, in whatever case. */
export function chipsMatching(draft: Draft, line: number, { sysfs, chips }: Devices, pattern: string): ClassDevice[] {
  const spellings = chips.flatMap((chip) => spellingsOf(sysfs, chip).map((text) => ({ chip, text })));
  const texts = spellings.map(({ text }) => text);
  const matches = matching(draft, line, pattern, texts, 'i');
  return [...new Set(spellings.filter((_, index) => matches[index]).map(({ chip }) => chip))];
}

/** What such an expression tells without the machine. */
export function chipStatedBy(draft: Draft, line: number, pattern: string): StatedChip {
  const [, name, bus, address] = /^\^?(\w+)(?:-(pci|isa)-([\da-f]{4,})\$?$)?/i.exec(pattern) ?? [];
  if (name === undefined) throw draft.refusal(line, `No chip on this machine matches ${quoted(pattern)}.`);
  const value = parseInt(address ?? '', 16);
  if (bus === 'pci') return { name, device: `${hex((value >> 8) & 255, 2)}:${hex((value >> 3) & 31, 2)}.${value & 7}` };
  return { name, device: value > 0 ? `.${value}` : undefined };
}
