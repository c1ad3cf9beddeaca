import { CHANNEL_AMBIGUITY_HINT, type ChannelSelector, locateChannel, readChannelSelector } from '../hwmon-channel.js';
import { impossibleChip } from '../impossible-names.js';
import type { DeviceKind, Impossibility } from '../kind.js';
import { inDirectory } from '../location.js';
import { TEXT } from '../schema-parts.js';

const OTHER_QUANTITY_LABEL = /fan|pump|rpm|power|ppt|volt|vcore|\dv$/i;
const INPUT_CHANNEL = /^(temp|fan|in|curr?|power|energy|humidity|freq)\d+$/;

function impossibleInput(channel: string | undefined, label = ''): Impossibility | undefined {
  if (channel !== undefined && !INPUT_CHANNEL.test(channel)) {
    return { reason: `no chip has a file ${channel}_input`, remedy: 'Write a channel such as temp1 or fan1.' };
  }
  // lm-sensors shows a temperature that has no label under the name of its channel.
  const [, meant] = /^(temp\d+)(_input|_label)?$/.exec(label) ?? [];
  if (meant === undefined) return undefined;
  return { reason: `"${label}" names a channel, and is no label`, remedy: `Write channel="${meant}" in its place.` };
}

/** An input of a hardware monitoring chip. */
export const hwmonInput: DeviceKind<ChannelSelector> = {
  type: 'hwmon',
  role: 'device',
  schema: {
    required: ['@chip'],
    properties: {
      '@chip': TEXT,
      '@label': TEXT,
      '@device': TEXT,
      '@channel': { description: 'a channel such as temp1', type: 'string', pattern: '^\\s*[a-z]+\\d+\\s*$' },
    },
    if: { not: { required: ['@label'] } },
    then: { description: 'a "label" or a "channel" attribute', required: ['@channel'] },
  },
  whyImpossible: ({ chip, channel, label }) => impossibleChip(chip) ?? impossibleInput(channel, label),
  ambiguityHint: CHANNEL_AMBIGUITY_HINT,
  read: readChannelSelector,
  locate: (sysfs, selector) =>
    locateChannel(sysfs, selector, (directory) =>
      sysfs
        .list(directory)
        .filter((entry) => /^[a-z]+\d+_input$/.test(entry))
        .map((entry) => [entry.replace(/_input$/, ''), inDirectory(directory, entry)]),
    ),
  measure({ channel, label = '' }) {
    if (channel !== undefined && !channel.startsWith('temp')) {
      return { holds: 'other', seemsTemperature: false, isFanSpeed: channel.startsWith('fan') };
    }
    const seemsTemperature = channel !== undefined || /temp|therm/i.test(label) || !OTHER_QUANTITY_LABEL.test(label);
    return {
      holds: 'kernel-temperature',
      seemsTemperature,
      isFanSpeed: !seemsTemperature && /fan|rpm/i.test(label),
      unit: 'mC',
    };
  },
  namesInLogs({ chip, channel, label }) {
    const input = label ?? channel;
    return input === undefined ? [] : [`${chip} ${input}`, `${chip}/${input}`, label ?? ''];
  },
  faultFlag: (readPath) => readPath.replace(/_input$/, '_fault'),
};
