import type { Sysfs } from '../system/sysfs.js';
import type { Attributes } from '../text/attributes.js';
import { listChips } from './classes.js';
import { type Located, type Location, selectDevice, type Selector } from './location.js';

/** `device` is a part of the chip's real path, which tells equal chips apart. */
export type ChannelSelector = Selector & { chip: string; channel?: string; label?: string; device?: string };

export const CHANNEL_AMBIGUITY_HINT = 'Add device="…" with a part of the path in brackets, or a channel';

export function readChannelSelector({ text, word }: Attributes) {
  return { chip: text('chip') ?? '', channel: word('channel'), label: text('label'), device: text('device') };
}

/** `pattern` picks the chip's files of the right sort, and captures their channel. */
export function locateChannel(
  sysfs: Sysfs,
  { chip, channel, label, device }: ChannelSelector,
  pattern: RegExp,
  filesOf: (directory: string, channel: string) => Located,
): Location {
  const seen: string[] = [];
  const location = selectDevice(sysfs, listChips(sysfs), 'hwmon chip named', chip, device, ({ directory }) => {
    const channels = sysfs.list(directory).flatMap((entry) => pattern.exec(entry)?.[1] ?? []);
    const matches = channels.filter((each) => {
      const itsLabel = label === undefined ? undefined : sysfs.label(`${directory}/${each}_label`);
      seen.push(itsLabel ?? each);
      return (channel === undefined || each === channel) && itsLabel === label;
    });
    // A chip may give a temperature and its fan the same label.
    const temperatures = matches.filter((each) => each.startsWith('temp'));
    return (temperatures.length > 0 ? temperatures : matches).map((each) => filesOf(directory, each));
  });
  if (location.state !== 'missing' || seen.length === 0) return location;
  const wanted = label === undefined ? `channel "${channel}"` : `input labelled "${label}"`;
  return { state: 'missing', problem: `the chip "${chip}" has no ${wanted}`, choices: [...new Set(seen)] };
}
