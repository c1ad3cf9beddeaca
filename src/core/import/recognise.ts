import { placeFinder } from '../text/source.js';
import type { Draft } from './draft.js';
import { type Tool, TOOLS } from './usual-places.js';

const ACCEPTED = `It reads the configs of ${TOOLS.join(', ').replace(/, (?!.*,)/, ' and ')}.`;
const START_AFRESH = `${ACCEPTED} "thermanager init" writes a config from the machine itself.`;

/** What is often brought by mistake. The first that matches names the file. */
const OTHER_FORMATS: [sign: RegExp, cause: string, hint: string][] = [
  [/<thermanager[\s>]/, 'This is a thermanager config already.', 'Check it with "thermanager validate".'],
  [/<(ThermalConfiguration|ThermalZones|CoolingDeviceOrder)\b/, "This is thermald's XML.", START_AFRESH],
  [
    /"(HotThreshold|CoolingDevices|VrThreshold)"\s*:|"Sensors"\s*:\s*\[\s*\{\s*"Name"/,
    "This is the JSON of Android's thermal HAL.",
    START_AFRESH,
  ],
  [
    // A program's own argument may hold {{.Field}}.
    /\{%|<%|\{\{-?[ \t]*([a-z_]|\.Values)/i,
    'This is an unrendered template, and its values are still to be filled in.',
    'Import the file that it becomes on the machine.',
  ],
  [/^\s*<[?!a-z]/i, 'This is XML, which import does not read.', START_AFRESH],
  [/\0/, 'This is no text file.', ACCEPTED],
];

const key = (names: string) => new RegExp(`(^|[\\s{,])["']?(${names})["']?[ \\t]*:`, 'i');

/** Signs that only one tool has come first. */
const SIGNS: [RegExp, Tool][] = [
  [/^[ \t]*(FCTEMPS|FCFANS|MINTEMP|MAXTEMP|MINSTART|MINSTOP|DEVPATH|INTERVAL)[ \t]*=/m, 'fancontrol'],
  [key('curves?|dbPath|neverStop|platform'), 'fan2go'],
  [key('levels|tpacpi|hwmon|indices'), 'thinkfan'],
  [/^[ \t]*(hwmon|tp_thermal|tp_fan|pwm_fan|atasmart|nv_thermal|sensor|fan)[ \t]+["/\d]/m, 'thinkfan'],
  [/^[ \t]*[({]\s*(\d+[\s,]+[-\d(]|"level )/m, 'thinkfan'],
];

/** Every line keeps its number. */
export function withoutComments(text: string): string {
  return text.replace(/(^|[ \t])#.*/gm, '');
}

/** The tool that a file is for. What is plainly something else is refused, whatever was `named`. */
export function recognise(draft: Draft, whole: string, named: Tool | undefined): Tool {
  const text = withoutComments(whole);
  for (const [sign, cause, hint] of OTHER_FORMATS) {
    const offset = text.search(sign);
    if (offset >= 0) throw draft.refusal(placeFinder(text)(offset).line, cause, hint);
  }
  if (text.trim() === '') throw draft.refusal(1, 'The file is empty, or holds only comments.', ACCEPTED);
  const tool = named ?? SIGNS.find(([sign]) => sign.test(text))?.[1];
  if (tool !== undefined) return tool;
  throw draft.refusal(
    1,
    'This is no config that import knows.',
    `${ACCEPTED} If it is one, name the tool with --from.`,
  );
}
