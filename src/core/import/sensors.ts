import { basename } from 'node:path';
import { drivetemp } from '../devices/drivers/drivetemp.js';
import { command } from '../devices/kinds/command.js';
import { hwmonInput } from '../devices/kinds/hwmon.js';
import { readOnlyFile } from '../devices/kinds/sysfs-ro.js';
import { type AttributeValues, leaf } from '../init/xml-text.js';
import { type Devices, type Found, IMPORT_THERE } from './devices.js';
import { type Draft, quoted } from './draft.js';

/** A sensor that is still to be declared. */
export interface ImportedSensor extends Found {
  attributes?: AttributeValues;
  children?: string[];
}

/** Reading a disk more often may keep it from ever spinning down. */
const DISK_INTERVAL = '30s';

/** Declares it, and gives its name. The other tools' files hold millidegrees. */
export function addSensor(
  draft: Draft,
  { name, selector, attributes, children }: ImportedSensor,
  more: AttributeValues = {},
) {
  const unit = [readOnlyFile.type, command.type].includes(selector.type) ? 'mC' : undefined;
  return draft.resource(name, selector, { unit, ...attributes, ...more }, children);
}

export function programArguments(draft: Draft, line: number, words: string[]): string[] {
  return words.map((word) => {
    if (word !== word.trim()) draft.note(line, `The argument ${quoted(word)} loses the spaces at its ends.`);
    return leaf('arg', {}, draft.verbatim(line, word));
  });
}

export function programSensor(
  draft: Draft,
  line: number,
  name: string,
  words: string[],
  scale?: number,
): ImportedSensor {
  draft.note(
    line,
    `${quoted(words[0]!)} becomes a command sensor. It will run as root, every 2 s, so only root should be able to change it.`,
  );
  return {
    name,
    selector: { type: command.type },
    attributes: { scale },
    children: programArguments(draft, line, words),
  };
}

/** A card under NVIDIA's own driver, which has no hwmon chip. `card` is its PCI address, or its number. */
export function nvidiaSensor(draft: Draft, line: number, card: string): ImportedSensor {
  const words = ['nvidia-smi', `--id=${card}`, '--query-gpu=temperature.gpu', '--format=csv,noheader,nounits'];
  return programSensor(draft, line, 'nvidia', words, 1000);
}

/** A disk such as /dev/sda, through the kernel's own driver for its temperature. */
export function diskSensor(draft: Draft, line: number, devices: Devices, path: string): ImportedSensor {
  const disk = basename(devices.sysfs.realPath(path) ?? path);
  const [chip] = devices
    .chipsUnder(`/sys/class/block/${disk}/device`)
    .concat(devices.chipsUnder(`/sys/block/${disk}/device`));
  const name = chip?.name ?? (/nvme/.test(path) ? 'nvme' : 'drivetemp');
  const interval = drivetemp.names?.test(name) ? DISK_INTERVAL : undefined;
  if (interval) draft.note(line, `${quoted(path)} is read through the module ${name}, every ${interval}.`);
  if (chip) return { ...devices.onChip(line, chip, 'temp1_input'), attributes: { interval } };
  draft.note(
    line,
    `${quoted(path)} has no ${name} chip on this machine, so its "device" is unsettled. ${IMPORT_THERE}`,
  );
  // A selector that matches nothing is a lost sensor, where one without a device might read another disk.
  const selector = { type: hwmonInput.type, chip: name, device: draft.verbatim(line, disk), channel: 'temp1' };
  return { name: disk, selector, attributes: { interval } };
}
