import { UserError } from '../base/errors.js';

/**
 * The binary log of Sony's thermonitor. A record is, little-endian: u64 epoch milliseconds, u32 payload length,
 * and for each sensor whose text changed a u8 index, a u8 length and the text.
 */

export interface SonySensor {
  path: string;
  /** `plain` keeps the file's text. `first-integer` and `msm-adc` keep only the number. */
  format: 'plain' | 'first-integer' | 'adc-result';
  /** Logged as 0 while it cannot be read, where the others are left out. */
  zeroWhenUnreadable: boolean;
}

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const required = (path: string): SonySensor => ({ path, format: 'plain', zeroWhenUnreadable: true });
const optional = (path: string, format: SonySensor['format']): SonySensor => ({
  path,
  format,
  zeroWhenUnreadable: false,
});

/** In the order of their indices. */
export const SONY_SENSORS: readonly SonySensor[] = [
  ...upTo(13).map((zone) => required(`/sys/class/thermal/thermal_zone${zone}/temp`)),
  optional('/sys/class/kgsl/kgsl-3d0/gpubusy', 'first-integer'),
  ...['', '-0', '-1'].map((suffix) => optional(`/sys/class/leds/lm3533-lcd-bl${suffix}/brightness`, 'plain')),
  optional('/sys/class/backlight/lcd-backlight/brightness', 'plain'),
  ...['pba_therm', 'bl_therm', 'apq_therm', 'batt_therm', 'pmic_therm', 'chg_temp'].map((channel) =>
    optional(`/sys/bus/platform/devices/pm8xxx-adc/${channel}`, 'adc-result'),
  ),
  ...upTo(4).map((cpu) => required(`/sys/devices/system/cpu/cpu${cpu}/cpufreq/cpuinfo_cur_freq`)),
];

/** A column is named by its sensor's path. */
export const SONY_COLUMNS: readonly string[] = SONY_SENSORS.map(({ path }) => path);

const LENGTH_OFFSET = 8;
const HEADER_BYTES = 12;
const ENTRY_HEADER_BYTES = 2;
const MAX_TEXT_BYTES = 255;
const MAX_PAYLOAD_BYTES = SONY_SENSORS.length * (ENTRY_HEADER_BYTES + MAX_TEXT_BYTES);
/** The year 2527. Eight bytes of text, in any encoding, make a far larger number. */
const MAX_TIME = 2 ** 44;

export interface SonyRecord {
  /** Epoch milliseconds. */
  time: number;
  /** The latest text of each sensor, without its newline; `undefined` until the log first holds it. */
  texts: readonly (string | undefined)[];
}

/** A sensor's index and its text as logged. */
export type SonyEntry = [index: number, text: string];

function headerAt(bytes: Buffer, offset: number): { time: number; length: number } | undefined {
  const time = Number(bytes.readBigUInt64LE(offset));
  const length = bytes.readUInt32LE(offset + LENGTH_OFFSET);
  return time < MAX_TIME && length <= MAX_PAYLOAD_BYTES ? { time, length } : undefined;
}

/** `head` is the start of a file: at least 12 bytes of it, if it has as many. */
export function looksLikeSonyLog(head: Uint8Array): boolean {
  if (head.length < HEADER_BYTES) return false;
  const header = headerAt(Buffer.from(head.subarray(0, HEADER_BYTES)), 0);
  return header !== undefined && header.length > 0 && (head[HEADER_BYTES] ?? 0) < SONY_SENSORS.length;
}

/** Gives nothing for a payload that was cut off and then filled with zeros, as Sony's program does on a restart. */
function entriesOf(payload: Buffer): SonyEntry[] | undefined {
  const entries: SonyEntry[] = [];
  for (let offset = 0; offset < payload.length;) {
    const index = payload[offset]!;
    const length = payload[offset + 1] ?? 0;
    const start = offset + ENTRY_HEADER_BYTES;
    offset = start + length;
    const text = payload.toString('utf8', start, offset);
    if (index >= SONY_SENSORS.length || length === 0 || offset > payload.length || text.includes('\0'))
      return undefined;
    entries.push([index, text]);
  }
  return entries;
}

/** Turns the chunks of a log into records. A torn last record is simply never completed. */
export class SonyLogDecoder {
  /** Where the last whole record ends. */
  wholeBytes = 0;
  /** Records that a crash left incomplete in the middle of the log. They are skipped. */
  damagedRecords = 0;
  private pending: Buffer = Buffer.alloc(0);
  private readonly texts: (string | undefined)[] = SONY_SENSORS.map(() => undefined);

  /** `file` names the log in errors. */
  constructor(private readonly file: string) {}

  /** Once the log has ended: the size of its torn last record, or 0. */
  get tornBytes(): number {
    return this.pending.length;
  }

  /** The records that this chunk completes. Iterate to the end before the next call. */
  *push(chunk: Uint8Array): Generator<SonyRecord> {
    this.pending = Buffer.concat([this.pending, chunk]);
    while (this.pending.length >= HEADER_BYTES) {
      const header = headerAt(this.pending, 0);
      if (!header) throw this.notARecord();
      const size = HEADER_BYTES + header.length;
      if (this.pending.length < size) return;

      // A power cut can leave a run of zeros, which would read as empty records of 1970.
      const isZeros = header.time === 0 && header.length === 0;
      const entries = isZeros ? undefined : entriesOf(this.pending.subarray(HEADER_BYTES, size));
      this.pending = this.pending.subarray(size);
      this.wholeBytes += size;
      if (entries) {
        for (const [index, text] of entries) this.texts[index] = text.replace(/\n$/, '');
        yield { time: header.time, texts: [...this.texts] };
      } else {
        this.damagedRecords++;
      }
    }
  }

  private notARecord(): UserError {
    if (this.wholeBytes === 0) {
      return new UserError(`${this.file} is not a binary thermonitor log: it does not start with a record.`, {
        hint: 'Such a log is written by "thermonitor monitor FILE".',
      });
    }
    return new UserError(`${this.file} is damaged at byte ${this.wholeBytes}: no record starts there.`, {
      hint: `The records before it are sound. Copy them out with "head -c ${this.wholeBytes}".`,
    });
  }
}

export function encodeSonyRecord(time: number, entries: readonly SonyEntry[]): Buffer {
  const payload = Buffer.concat(
    entries.flatMap(([index, text]) => {
      const bytes = Buffer.from(text).subarray(0, MAX_TEXT_BYTES);
      return [Buffer.of(index, bytes.length), bytes];
    }),
  );
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeBigUInt64LE(BigInt(time));
  header.writeUInt32LE(payload.length, LENGTH_OFFSET);
  return Buffer.concat([header, payload]);
}
