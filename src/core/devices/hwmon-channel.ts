import type { Sysfs } from '../system/sysfs.js';
import type { Attributes } from '../text/attributes.js';
import { listChips } from './classes.js';
import type { FanObstacle } from './driver.js';
import { type Located, type Location, selectDevice, type Selector } from './location.js';

/** `device` is a part of the chip's real path, which tells equal chips apart. */
export type ChannelSelector = Selector & { chip: string; channel?: string; label?: string; device?: string };

export const CHANNEL_AMBIGUITY_HINT = 'Add device="…" with a part of the path in brackets, or a channel';

export function readChannelSelector({ text, word }: Attributes) {
  return { chip: text('chip') ?? '', channel: word('channel'), label: text('label'), device: text('device') };
}

/** `channelsIn` gives a chip's channels of the right sort. `explain` may say why it lacks the one that is wanted. */
export function locateChannel(
  sysfs: Sysfs,
  { chip, channel, label, device }: ChannelSelector,
  channelsIn: (directory: string) => [channel: string, files: Located][],
  explain?: (directory: string) => FanObstacle | undefined,
): Location {
  const seen: string[] = [];
  let lookedIn: string | undefined;
  const location = selectDevice(sysfs, listChips(sysfs), 'hwmon chip named', chip, device, ({ directory }) => {
    lookedIn = directory;
    const matches = channelsIn(directory).filter(([each]) => {
      const itsLabel = label === undefined ? undefined : sysfs.label(`${directory}/${each}_label`);
      seen.push(itsLabel ?? each);
      return (channel === undefined || each === channel) && itsLabel === label;
    });
    // A chip may give a temperature and its fan the same label.
    const temperatures = matches.filter(([each]) => each.startsWith('temp'));
    return (temperatures.length > 0 ? temperatures : matches).map(([, files]) => files);
  });
  if (location.state !== 'missing' || lookedIn === undefined) return location;
  const obstacle = seen.some((each) => /^pwm\d+$/.test(each)) ? undefined : explain?.(lookedIn);
  if (obstacle) return { state: 'missing', problem: obstacle.reason, choices: [], remedy: obstacle.remedy };
  const wanted = label === undefined ? `channel "${channel}"` : `input labelled "${label}"`;
  return { state: 'missing', problem: `the chip "${chip}" has no ${wanted}`, choices: [...new Set(seen)] };
}
