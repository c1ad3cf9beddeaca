import { basename, dirname } from 'node:path';
import { type ClassDevice, hardwarePath, listChips, listZones } from '../devices/classes.js';
import { hwmonInput } from '../devices/kinds/hwmon.js';
import { pwmFan } from '../devices/kinds/pwm.js';
import { readOnlyFile } from '../devices/kinds/sysfs-ro.js';
import { thermalZone } from '../devices/kinds/tz.js';
import { locate } from '../devices/locate.js';
import type { Selector } from '../devices/location.js';
import { deviceHints } from '../init/selectors.js';
import type { Sysfs } from '../system/sysfs.js';
import { type Draft, quoted } from './draft.js';
import { expand, isGlob } from './patterns.js';

/** A device as our config will name it. */
export interface Found {
  /** A name for its resource. */
  name: string;
  /** With a `path`, it is a plain file to read, unless it is a zone. */
  selector: Selector;
}

/** What the user's file says of a chip: its name, and the path of its hardware or a part of that. */
export interface StatedChip {
  name: string;
  device?: string;
}

const PCI_ADDRESS = /([\da-f]{4}:[\da-f]{2}:[\da-f]{2}\.[\da-f])(?:\/nvme\/nvme\d+)?$/;
const NUMBERED = /\/(hwmon|thermal_zone)\d+(?=\/)/;
/** Nothing but the number tells which device this is. */
const ONLY_NUMBERED = /^\/sys\/(?:class|devices\/virtual)\/\w+\/((?:hwmon|thermal_zone)\d+)\//;
export const IMPORT_THERE = 'Import it on the machine itself to settle that.';

function channelSelector(chip: string, file: string, device?: string): Selector | undefined {
  const input = /^([a-z]+\d+)_input$/.exec(file)?.[1];
  if (input !== undefined) return { type: hwmonInput.type, chip, device, channel: input };
  return /^pwm\d+$/.test(file) ? { type: pwmFan.type, chip, device, channel: file } : undefined;
}

/** The part of a hardware path that outlasts a reboot. Zones and USB devices are numbered as they appear. */
export function lastingPart(device: string): string | undefined {
  if (/virtual|thermal_zone|\/usb\d|^\/sys\/class|^\/sys\/devices(\/platform)?\/?$/.test(device)) return undefined;
  return PCI_ADDRESS.exec(device)?.[1] ?? (basename(device) || undefined);
}

/** Turns the paths and names of another tool's config into selectors that outlast a reboot. */
export class Devices {
  readonly chips: ClassDevice[];

  constructor(
    readonly sysfs: Sysfs,
    private readonly draft: Draft,
  ) {
    this.chips = listChips(sysfs);
  }

  /** The file at a path, which may hold wildcards. */
  at(line: number, path: string): Found {
    const { draft } = this;
    if (!draft.verbatim(line, path).startsWith('/')) throw draft.refusal(line, `${quoted(path)} is no absolute path.`);
    const file = this.existing(line, path);
    if (file === undefined) return this.absent(line, path);
    const found = this.identify(file);
    const number = ONLY_NUMBERED.exec(path)?.[1];
    if (found && number !== undefined) {
      const name = quoted(found.selector.chip ?? found.selector.zone ?? '');
      draft.note(line, `${number} is taken to be ${name}, which has that number now. Check that it was meant.`);
    }
    if (!found && NUMBERED.test(file))
      draft.note(line, `No selector can name ${quoted(file)}, so it stays a path. Its number may change at a reboot.`);
    return found ?? plainPath(file);
  }

  /** A file of one of this machine's chips. */
  onChip(line: number, chip: ClassDevice, file: string): Found {
    const path = `${chip.directory}/${file}`;
    if (!this.sysfs.access(path).exists)
      this.draft.note(line, `The chip ${quoted(chip.name ?? chip.id)} has no ${quoted(file)} now. Check the channel.`);
    return this.selectOnChip(chip, file) ?? this.at(line, path);
  }

  /** A file of a chip that this machine lacks. Nothing for a file that is no channel. */
  stated(line: number, { name, device }: StatedChip, file: string): Found | undefined {
    const selector = channelSelector(
      this.draft.verbatim(line, name),
      file,
      device && this.draft.verbatim(line, device),
    );
    if (!selector) return undefined;
    this.draft.note(line, `The chip ${quoted(name)} is not on this machine, so its name and channels are unchecked.`);
    return { name: `${name}-${selector.channel}`, selector };
  }

  /** The chips at or below a directory of hardware. */
  chipsUnder(directory: string): ClassDevice[] {
    const real = this.sysfs.realPath(directory);
    if (real === undefined) return [];
    if (/^\/sys(\/class(\/hwmon)?)?$/.test(real)) return this.chips;
    return this.chips.filter(({ id }) => `${this.sysfs.realPath(`/sys/class/hwmon/${id}`)}/`.startsWith(`${real}/`));
  }

  /** Drivers have moved their files between a chip and its device, and a chip keeps its device when its number changes. */
  private existing(line: number, path: string): string | undefined {
    const moved = path.replace(/(\/hwmon\d+)\/device\//, '$1/');
    const renumbered = /^hwmon/.test(ONLY_NUMBERED.exec(path)?.[1] ?? '')
      ? []
      : [moved.replace(/\/hwmon\d+\//, '/hwmon*/')];
    const intoChip = path.startsWith('/sys/') ? [`${dirname(path)}/hwmon/hwmon*/${basename(path)}`] : [];
    for (const candidate of [path, moved, ...renumbered, ...intoChip]) {
      const [file, another] = expand(this.draft, line, this.sysfs, candidate);
      if (another !== undefined && candidate === path)
        throw this.draft.refusal(line, `${quoted(path)} matches several files, such as ${file} and ${another}.`);
      if (file === undefined || another !== undefined) continue;
      if (candidate !== path && candidate !== moved)
        this.draft.note(line, `${quoted(path)} does not exist. The same device has ${quoted(file)}, which is used.`);
      return file;
    }
    return undefined;
  }

  private identify(file: string): Found | undefined {
    const { sysfs } = this;
    const holdsIt = ({ directory }: ClassDevice) => sysfs.realPath(directory) === sysfs.realPath(dirname(file));
    const chip = this.chips.find(holdsIt);
    if (chip) return this.selectOnChip(chip, basename(file));
    const zone = basename(file) === 'temp' ? listZones(sysfs).find(holdsIt) : undefined;
    if (zone?.name === undefined) return undefined;
    const selector = this.hints(zone)
      .map((device): Selector => ({ type: thermalZone.type, zone: zone.name, device }))
      .find((each) => this.finds(each, zone));
    return selector && { name: zone.name, selector };
  }

  private selectOnChip(chip: ClassDevice, file: string): Found | undefined {
    const candidates = this.hints(chip).flatMap((device) => channelSelector(chip.name ?? '', file, device) ?? []);
    const isThere = this.sysfs.access(`${chip.directory}/${file}`).exists;
    const selector = isThere ? candidates.find((each) => this.finds(each, chip)) : candidates.at(-1);
    if (!selector) return undefined;
    const label = this.sysfs.label(`${chip.directory}/${selector.channel}_label`);
    return { name: `${chip.name}-${label || selector.channel}`, selector };
  }

  private hints(device: ClassDevice): (string | undefined)[] {
    const hardware = hardwarePath(this.sysfs, device);
    const hints = deviceHints(/^\/sys\/(class|devices\/virtual)\//.test(hardware) ? null : hardware);
    // A namesake that lacks the channel today may have it under the next kernel.
    const hasNamesake = this.chips.filter(({ name }) => name === device.name).length > 1;
    return hasNamesake && hints.length > 1 ? hints.filter(Boolean) : hints;
  }

  private finds(selector: Selector, { id }: ClassDevice): boolean {
    const location = locate(this.sysfs, selector);
    return location.state === 'found' && location.device?.id === id;
  }

  private absent(line: number, path: string): Found {
    const { draft } = this;
    if (!isGlob(path)) {
      const risk = NUMBERED.test(path) ? `, whose number may change at a reboot. ${IMPORT_THERE}` : '.';
      draft.note(line, `${quoted(path)} is not on this machine, so it stays a path${risk}`);
      return plainPath(path);
    }
    // Our paths have no wildcards, but a chip is mostly named after its device.
    const hardware = path.split('/hwmon')[0]!;
    const device = isGlob(hardware) ? undefined : lastingPart(hardware);
    const stem = /^[a-z][\w-]*(\.\d+)?$/i.test(device ?? '') ? device! : 'unknown';
    const name = stem.replace(/(\.\d+|_hwmon|-nb-wmi)$/, '').replaceAll('-', '');
    const selector = channelSelector(name, basename(path), device);
    if (!selector) throw draft.refusal(line, `Nothing on this machine matches ${quoted(path)}.`, IMPORT_THERE);
    draft.note(line, `${quoted(hardware)} has no chip here, so chip=${quoted(name)} is a guess. ${IMPORT_THERE}`);
    return { name: `${name}-${selector.channel}`, selector };
  }
}

function plainPath(path: string): Found {
  const [directory, file] = [dirname(path), basename(path)];
  if (file === 'temp' && /\/thermal_zone\d+$/.test(directory))
    return { name: basename(directory), selector: { type: thermalZone.type, path: directory } };
  const owner = basename(directory.replace(/\/device$/, ''));
  return { name: `${owner}-${file.replace(/_input$/, '')}`, selector: { type: readOnlyFile.type, path } };
}
