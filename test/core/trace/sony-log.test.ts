import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encodeSonyRecord, looksLikeSonyLog, SONY_COLUMNS, SonyLogDecoder } from '../../../src/core/trace/sony-log.js';

const START = 1_600_000_000_000;
const first = encodeSonyRecord(START, [
  [0, '61\n'],
  [21, '280'],
]);
const second = encodeSonyRecord(START + 10_000, [[0, '62\n']]);
const unchanged = encodeSonyRecord(START + 20_000, []);
const log = Buffer.concat([first, second, unchanged]);
const ROWS = [
  [START, '61', '280'],
  [START + 10_000, '62', '280'],
  [START + 20_000, '62', '280'],
];

function decode(...chunks) {
  const decoder = new SonyLogDecoder('phone.log');
  const records = chunks.flatMap((chunk) => [...decoder.push(chunk)]);
  return { decoder, rows: records.map(({ time, texts }) => [time, ...texts.filter(Boolean)]) };
}

describe("Sony's binary log", () => {
  it('has the layout and the indices of the original', () => {
    expect(encodeSonyRecord(258, [[13, '7']]).toString('hex')).toBe('0201000000000000' + '03000000' + '0d0137');
    expect(SONY_COLUMNS).toHaveLength(28);
    expect(SONY_COLUMNS[21]).toBe('/sys/bus/platform/devices/pm8xxx-adc/batt_therm');
  });

  it('carries texts forward, wherever the chunks are cut', () => {
    fc.assert(
      fc.property(fc.nat(log.length), (cut) => {
        expect(decode(log.subarray(0, cut), log.subarray(cut)).rows).toEqual(ROWS);
      }),
    );
  });

  it('keeps the records before a torn one', () => {
    for (let kept = 1; kept < second.length; kept++) {
      const { rows, decoder } = decode(first, second.subarray(0, kept));
      expect(rows).toEqual([ROWS[0]]);
      expect([decoder.wholeBytes, decoder.tornBytes]).toEqual([first.length, kept]);
    }
  });

  it('skips what a crash filled with zeros, so that half a number is never a reading', () => {
    const { rows, decoder } = decode(first, Buffer.from(second).fill(0, second.length - 2), second, Buffer.alloc(12));
    expect(rows).toEqual(ROWS.slice(0, 2));
    expect(decoder.damagedRecords).toBe(2);
  });

  it('names the place where the records stop making sense', () => {
    expect(() => decode(first, Buffer.alloc(20, 0xff))).toThrow(`phone.log is damaged at byte ${first.length}`);
    expect(() => decode(Buffer.from('time,soc\n0,45000\n'))).toThrow('phone.log is not a binary thermonitor log');
  });

  it('is told from text in any encoding', () => {
    expect(looksLikeSonyLog(log)).toBe(true);
    const others = [
      Buffer.from('time,soc\n0,1\n'),
      Buffer.from('time,soc\n', 'utf16le'),
      Buffer.alloc(64),
      Buffer.of(),
    ];
    expect(others.map(looksLikeSonyLog)).toEqual([false, false, false, false]);
  });
});
