import { hwmonInput } from '../../devices/kinds/hwmon.js';
import { readOnlyFile } from '../../devices/kinds/sysfs-ro.js';
import { chipsMatching, chipStatedBy } from '../chip-names.js';
import { type Devices, type Found, lastingPart } from '../devices.js';
import { type Draft, quoted } from '../draft.js';
import { diskSensor, nvidiaSensor, type ImportedSensor } from '../sensors.js';
import type { Place, SensorEntry } from './types.js';

/** A ThinkPad lists 8 or 16 temperatures. */
const FIELD_COUNTS = { usual: 8, most: 16 };

/** One temperature. An entry of the file may give several. */
export interface Reading {
  line: number;
  sensor: ImportedSensor;
  perDegree: number;
  /** In °C. */
  correction: number;
  optional: boolean;
}

/** In the order in which lists of limits count them. `listLength` is the length of those, if there are any. */
export function readingsOf(draft: Draft, devices: Devices, entries: SensorEntry[], listLength?: number): Reading[] {
  const listed = entries.reduce((sum, each) => sum + (isWholeThinkpad(each) ? 0 : countOf(each)), 0);
  draft.limit(entries[0]!.line, listed, 'sensors');
  return entries.flatMap((entry) => {
    const { line, corrections, source } = entry;
    const orderMatters = listLength !== undefined || new Set(corrections).size > 1;
    const fields = source === 'tpacpi' ? fieldsOf(draft, devices, entry, listLength && listLength - listed) : undefined;
    const sensors =
      fields?.map((field) => fieldSensor(draft, entry, field)) ?? sensorsOf(draft, devices, entry, orderMatters);
    if (fields && orderMatters) noteOrder(draft, entry, fields);
    if (corrections.length > 0 && corrections.length !== sensors.length) {
      const cause = `There are ${corrections.length} corrections for ${sensors.length} temperatures.`;
      if (corrections.length > sensors.length) throw draft.refusal(line, cause);
      draft.note(line, `${cause} The others are not corrected.`);
    }
    return sensors.map((sensor, index) => ({
      line,
      sensor,
      perDegree: fields ? 1 : 1000,
      correction: corrections[index] ?? 0,
      // Only a ThinkPad's first field, the processor's, is always there. The others read -128 while their device is not.
      optional: entry.optional === true || (fields?.[index] ?? 0) > 0,
    }));
  });
}

const isWholeThinkpad = ({ source, indices }: SensorEntry) => source === 'tpacpi' && !indices;
const countOf = ({ indices, ids }: SensorEntry) => (ids ?? (indices && [...new Set(indices)]))?.length ?? 1;

function fieldsOf(draft: Draft, { sysfs }: Devices, entry: SensorEntry, leftInLists: number | undefined): number[] {
  if (entry.indices) return [...new Set(entry.indices)].sort((a, b) => a - b);
  let count = sysfs.label(entry.path)?.match(/-?\d+/g)?.length;
  if (count === undefined) {
    const likely = entry.corrections.length === FIELD_COUNTS.usual ? FIELD_COUNTS.usual : FIELD_COUNTS.most;
    count = leftInLists !== undefined && leftInLists > 0 ? Math.min(leftInLists, FIELD_COUNTS.most) : likely;
    draft.note(entry.line, `${quoted(entry.path)} is not on this machine. It is taken to list ${count} temperatures.`);
  }
  return Array.from({ length: count }, (_, field) => field);
}

function fieldSensor(draft: Draft, { line, path }: SensorEntry, field: number): ImportedSensor {
  const selector = { type: readOnlyFile.type, path: draft.verbatim(line, path) };
  return { name: `thermal-${field}`, selector, attributes: { field, unit: 'C' } };
}

function noteOrder(draft: Draft, { line, indices }: Place, order: number[]): void {
  if (!indices || indices.join() === order.join()) return;
  draft.note(
    line,
    `Corrections and limits go to these indices in the order ${order.join(', ')}, as in thinkfan 1.3, and not as listed. Check that this was meant.`,
  );
}

function sensorsOf(draft: Draft, devices: Devices, entry: SensorEntry, orderMatters: boolean): ImportedSensor[] {
  const { line, path, source } = entry;
  if (source === 'nvml') return [nvidiaSensor(draft, line, path)];
  if (source === 'atasmart') return [diskSensor(draft, line, devices, path)];
  if (source === 'chip') return entry.ids!.map((id) => libsensorsInput(draft, devices, entry, id));
  return filesOf(draft, devices, entry, (index) => `temp${index}_input`, orderMatters);
}

/** The files of a hwmon entry, in the order of their names. */
export function filesOf(
  draft: Draft,
  devices: Devices,
  place: Place,
  fileOf: (index: number) => string,
  orderMatters: boolean,
): Found[] {
  const { line, name, model, indices } = place;
  const path = place.path.replace(/(?<=.)\/$/, '');
  if (!indices) {
    if (name === undefined && model === undefined && devices.sysfs.list(path).length === 0)
      return [devices.at(line, path)];
    throw draft.refusal(line, `${quoted(path)} is a directory, so it needs indices.`);
  }
  const order = [...new Set(indices)].sort((a, b) => (fileOf(a) < fileOf(b) ? -1 : 1));
  if (orderMatters) noteOrder(draft, place, order);
  const files = order.map(fileOf);

  const { sysfs } = devices;
  const chips = devices
    .chipsUnder(path)
    .filter((chip) => name === undefined || chip.name === name)
    .filter(({ directory }) => model === undefined || sysfs.label(`${directory}/device/model`) === model.trim())
    .filter(({ directory }) => name !== undefined || sysfs.access(`${directory}/${files[0]}`).exists);
  if (chips.length > 1) {
    const ids = chips.map(({ id }) => id).join(', ');
    throw draft.refusal(line, `Several chips under ${quoted(path)} match this entry: ${ids}.`);
  }
  const isNumbered = /\/hwmon\d+(\/device)?$/.test(path);
  if (chips[0] && (name !== undefined || !isNumbered))
    return files.map((file) => devices.onChip(line, chips[0]!, file));
  if (model !== undefined)
    draft.note(line, `No chip here has the model ${quoted(model)}. Tell it apart with "device".`);
  if (name !== undefined) {
    const device = lastingPart(path.replace(/\/hwmon(\/hwmon\d+)?$/, ''));
    return files.map((file) => devices.stated(line, { name, device }, file)!);
  }
  const holdsFiles = isNumbered || sysfs.access(`${path}/${files[0]}`).exists;
  const directory = holdsFiles ? path : `${path.replace(/\/hwmon$/, '')}/hwmon/hwmon*`;
  return files.map((file) => devices.at(line, `${directory}/${file}`));
}

/** `id` is a label, or the channel of an input that has none. */
function libsensorsInput(draft: Draft, devices: Devices, { line, path }: SensorEntry, id: string): Found {
  const [chip] = chipsMatching(draft, line, devices, `^${path}$`);
  const isChannel = /^temp\d+$/.test(id);
  if (chip) {
    const { sysfs } = devices;
    const hasLabel = (file: string) => /^temp\d+_label$/.test(file) && sysfs.label(`${chip.directory}/${file}`) === id;
    const channel = isChannel ? id : sysfs.list(chip.directory).find(hasLabel)?.replace('_label', '');
    if (channel !== undefined) return devices.onChip(line, chip, `${channel}_input`);
    throw draft.refusal(line, `The chip ${quoted(path)} has no temperature that the kernel labels ${quoted(id)}.`);
  }
  const found = devices.stated(line, chipStatedBy(draft, line, path), `${isChannel ? id : 'temp1'}_input`)!;
  if (isChannel) return found;
  const { chip: name, device } = found.selector;
  return {
    name: `${name}-${id}`,
    selector: { type: hwmonInput.type, chip: name, device, label: draft.verbatim(line, id) },
  };
}
