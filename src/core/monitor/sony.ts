import { createReadStream } from 'node:fs';
import { parseCInteger } from '../text/numbers.js';
import { errorCode, UserError } from '../base/errors.js';
import type { Reader } from '../discovery/reader.js';
import {
  encodeSonyRecord,
  looksLikeSonyLog,
  SONY_COLUMNS,
  SONY_SENSORS,
  type SonyEntry,
  SonyLogDecoder,
  type SonyRecord,
  type SonySensor,
} from '../trace/sony-log.js';
import {
  dropTornRecord,
  existingSize,
  fileError,
  openForAppending,
  type RecordingFile,
  readPart,
} from './recording-file.js';
import { type Pace, ticks } from './ticks.js';

export const SONY_INTERVAL_MS = 10_000;
const HEAD_BYTES = 16;

type Notice = (text: string) => void;

async function* recordsOf(file: string, decoder: SonyLogDecoder): AsyncGenerator<SonyRecord> {
  try {
    for await (const chunk of createReadStream(file)) yield* decoder.push(chunk as Buffer);
  } catch (error) {
    throw errorCode(error) === undefined ? error : fileError(file, 'read', error);
  }
}

/** The lines that Sony's `parse` prints: a row for each record, and the header last. */
export async function* parseSonyLog(file: string, notice: Notice): AsyncGenerator<string> {
  const line = (fields: (string | number)[]) => fields.map((field) => `${field}; `).join('');
  const decoder = new SonyLogDecoder(file);
  let latest: SonyRecord['texts'] = [];
  for await (const { time, texts } of recordsOf(file, decoder)) {
    latest = texts;
    yield line([time, ...texts.flatMap((text) => text || [])]);
  }
  yield line(['time', ...SONY_COLUMNS.filter((_, index) => latest[index])]);
  if (decoder.damagedRecords > 0) notice(`${file}: damaged records were skipped (${decoder.damagedRecords}).`);
  if (decoder.tornBytes > 0) notice(`${file}: the last record, from byte ${decoder.wholeBytes}, is incomplete.`);
}

/** Opens a log to add to it, after taking away a torn last record. Any other file is refused. */
export async function openSonyLog(file: string, notice: Notice): Promise<RecordingFile> {
  if (existingSize(file) === 0) return openForAppending(file);
  if (!looksLikeSonyLog(readPart(file, 0, HEAD_BYTES))) {
    throw new UserError(`${file} was left as it is: it already exists, and is not a binary thermonitor log.`, {
      hint: 'Name another file.',
    });
  }
  const decoder = new SonyLogDecoder(file);
  const records = recordsOf(file, decoder);
  while (!(await records.next()).done);
  if (decoder.tornBytes > 0) dropTornRecord(file, decoder.tornBytes, notice);
  return openForAppending(file);
}

export async function monitorToSonyLog(log: RecordingFile, reader: Reader, pace: Pace): Promise<void> {
  const logged: (string | undefined)[] = [];
  for await (const { time } of ticks(pace)) {
    const texts = await Promise.all(SONY_SENSORS.map((sensor) => readSensor(sensor, reader)));
    const changed = texts.flatMap((text, index): SonyEntry[] => {
      // The format cannot say "no reading": a sensor that was there and fails is logged as 0.
      const fallback = SONY_SENSORS[index]!.zeroWhenUnreadable || logged[index] !== undefined ? '0' : undefined;
      const next = text ?? fallback;
      return next === undefined || next === logged[index] ? [] : [[index, next]];
    });
    for (const [index, text] of changed) logged[index] = text;
    log.write(encodeSonyRecord(time, changed));
  }
}

async function readSensor({ path, format }: SonySensor, reader: Reader): Promise<string | undefined> {
  const text = await reader.text(path);
  if (text === null) return undefined;
  if (format === 'adc-result') return /Result:(\S+)/.exec(text)?.[1];
  return format === 'first-integer' ? String(parseCInteger(text).value) : `${text}\n`;
}
