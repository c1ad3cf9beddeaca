import { basename } from 'node:path';
import { coolingDevice } from '../devices/kinds/cooling-device.js';
import { hwmonInput } from '../devices/kinds/hwmon.js';
import { pwmFan } from '../devices/kinds/pwm.js';
import { thermalZone } from '../devices/kinds/tz.js';
import { locate } from '../devices/locate.js';
import type { Located, Selector } from '../devices/location.js';
import type { Chip, HwmonChannel } from '../discovery/hwmon.js';
import type { CoolingDevice, Zone } from '../discovery/thermal.js';
import type { Sysfs } from '../system/sysfs.js';

const PCI_ADDRESS = /[\da-f]{4}:[\da-f]{2}:[\da-f]{2}\.[\da-f]/g;
/** What XML cannot hold, and the mark of bytes that were not text. */
const UNWRITABLE = /[\p{Cc}\ufffd-\uffff]/u;

/** The values of `device` to try, the most lasting first: a PCI address outlives names such as `nvme0`. */
export function deviceHints(device: string | null): (string | undefined)[] {
  if (device === null) return [undefined];
  return [undefined, ...(device.match(PCI_ADDRESS)?.slice(-1) ?? []), basename(device), device];
}

/** Where the daemon would find it. Nothing for a selector that a config cannot hold. */
function located(sysfs: Sysfs, selector: Selector): Located | undefined {
  if (Object.values(selector).some((value) => UNWRITABLE.test(value ?? ''))) return undefined;
  const location = locate(sysfs, selector);
  return location.state === 'found' ? location : undefined;
}

/** The first selector that the daemon would resolve to exactly this file. */
function firstThatFinds(sysfs: Sysfs, file: string, candidates: Selector[]): Selector | undefined {
  return candidates.find((selector) => located(sysfs, selector)?.readPath === file);
}

/** Zones of one type with no hardware behind them can only be told apart by their paths. */
export function zoneSelector(sysfs: Sysfs, { type, device, path }: Zone): Selector {
  const byType = deviceHints(device).map((hint): Selector => ({
    type: thermalZone.type,
    zone: type ?? '',
    device: hint,
  }));
  return firstThatFinds(sysfs, `${path}/temp`, byType) ?? { type: thermalZone.type, path };
}

export function inputSelector(sysfs: Sysfs, chip: Chip, { channel, label }: HwmonChannel): Selector | undefined {
  const ways = label === null ? [{ channel }] : [{ label }, { channel }];
  const candidates = ways.flatMap((way) =>
    deviceHints(chip.device).map((device): Selector => ({
      type: hwmonInput.type,
      chip: chip.name ?? '',
      ...way,
      device,
    })),
  );
  return firstThatFinds(sysfs, `${chip.path}/${channel}_input`, candidates);
}

export function pwmSelector(sysfs: Sysfs, chip: Chip, channel: string): Selector | undefined {
  const candidates = deviceHints(chip.device).map((device): Selector => ({
    type: pwmFan.type,
    chip: chip.name ?? '',
    channel,
    device,
  }));
  return candidates.find((selector) => located(sysfs, selector)?.directory === chip.path);
}

export function coolingSelector(sysfs: Sysfs, { type, path }: CoolingDevice): Selector | undefined {
  return firstThatFinds(sysfs, `${path}/cur_state`, [{ type: coolingDevice.type, coolingType: type ?? '' }]);
}
