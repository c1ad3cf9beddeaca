import type { Config, DeviceResource } from '../config/types.js';
import { NO_TACHOMETER } from '../devices/fan-settings.js';
import { tachometerChannel } from '../devices/tachometer.js';
import { type Edit, editsFor } from '../sim/tune/source-edit.js';
import { encodeSource } from '../sim/tune/encode.js';
import type { Source } from '../text/source.js';
import type { FanResult } from './result.js';

const QUOTES = ['"', "'"];

/** The file of `config`, whose `bytes` these are, with each fan's `tach` and `start`. Every other byte stays. */
export function fillIn(config: Config, bytes: Uint8Array, results: FanResult[]): Buffer {
  const fanOf = ({ resource }: FanResult) => config.resourceByName.get(resource) as DeviceResource;
  const edits = results.flatMap((result) => {
    const fan = fanOf(result);
    const { chip, device, channel = '' } = fan.selector;
    // The daemon would otherwise take another fan's standstill for a stall of this one.
    const watchesAnother = results.some(
      (other) =>
        other.tach === tachometerChannel(fan.fan!, channel) &&
        fanOf(other).selector.chip === chip &&
        fanOf(other).selector.device === device,
    );
    const tach = result.tach ?? (result.outcome === 'no-tachometer' && watchesAnother ? NO_TACHOMETER : null);
    const values = { ...(tach !== null && { tach }), ...(result.startDuty !== null && { start: result.startDuty }) };
    return editsFor(config.source, { element: fan.element, values });
  });
  return editBytes(config.source, Buffer.from(bytes), edits);
}

/**
 * Encoding the whole text again would even out mixed line ends and replace stray bytes. These edits begin right after a
 * quote and end there or at the next, so counting quotes finds their place in the file, in any encoding.
 */
function editBytes(source: Source, bytes: Buffer, edits: Edit[]): Buffer {
  const encode = (text: string) => encodeSource({ ...source, text, bom: false });
  const marks = QUOTES.map(encode);
  const width = marks[0]!.length;
  const quotes: number[] = [];
  for (let at = 0; at + width <= bytes.length; at += width) {
    if (marks.some((mark) => mark.compare(bytes, at, at + width) === 0)) quotes.push(at);
  }

  const parts: Buffer[] = [];
  let copiedTo = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    const before = [...source.text.slice(0, start)].filter((character) => QUOTES.includes(character)).length;
    const from = quotes[before - 1]! + width;
    parts.push(bytes.subarray(copiedTo, from), encode(text));
    copiedTo = end === start ? from : quotes[before]!;
  }
  return Buffer.concat([...parts, bytes.subarray(copiedTo)]);
}
