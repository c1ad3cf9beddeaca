import { DRIVERS } from './drivers/index.js';
import type { Impossibility } from './kind.js';

/** What lm-sensors adds to a chip's name: its bus and its address. */
const BUS_SUFFIX = /-(isa|pci|i2c|spi|virtual|acpi|hid|scsi|mdio|sdio)(-[\da-f]+)+$/;
const CLASS_DIRECTORY = /^(hwmon|thermal_zone|cooling_device)\d+$/;

/** For a selector that is compared with the text of a device's `file`, such as its `name`. */
export function directoryForName(name: string, file: string): Impossibility | undefined {
  const isPath = name.startsWith('/');
  if (!isPath && !CLASS_DIRECTORY.test(name)) return undefined;
  return {
    reason: `"${name}" is ${isPath ? 'a path' : "a directory's name"}, and devices are found by the text of their "${file}" file`,
    remedy: `Write what that file holds. "thermanager status" on the device lists them.`,
  };
}

export function impossibleChip(chip: string): Impossibility | undefined {
  if (BUS_SUFFIX.test(chip)) {
    return {
      reason: `"${chip}" is what lm-sensors calls a chip, and the kernel's name has no bus or address`,
      remedy: `Write chip="${chip.replace(BUS_SUFFIX, '')}".`,
    };
  }
  const meant = DRIVERS.find(({ misnomer }) => misnomer?.written.test(chip))?.misnomer;
  if (!meant) return directoryForName(chip, 'name');
  return { reason: `"${chip}" is the driver, whose chip has another name`, remedy: `Write chip="${meant.chip}".` };
}
