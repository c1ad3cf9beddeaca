import { describe, expect, test } from 'vitest';
import { findColumn } from '../../../src/core/trace/columns.js';
import { readLog, refusalOf } from '../../support/trace.js';
import { TOOL_LOGS, three } from '../../support/tool-logs.js';

describe.each(TOOL_LOGS)('$name', ({ text, column, isTimed }) => {
  const expected = { times: [0, 2, 4], values: [48, 50, 71], skippedRows: 0 };
  const options = { column, step: isTimed ? undefined : 2 };

  test('gives its readings', async () => expect(await readLog(text, options)).toMatchObject(expected));

  test('gives the same in UTF-16 with CRLF and no last line break', async () => {
    const saved = Buffer.from(`\uFEFF${text.trimEnd().replaceAll('\n', '\r\n')}`, 'utf16le');
    expect(await readLog(saved, options)).toMatchObject(expected);
  });

  if (!isTimed)
    test('asks for --step', async () => expect(await refusalOf(readLog(text, { column }))).toContain('--step'));
});

const logOf = (name) => TOOL_LOGS.find((log) => log.name === name).text;

test.each([
  ['tegrastats', 'CPU1 load', 'load', 'cpu', '%', 9],
  ['tegrastats', 'GR3D frequency', 'frequency', 'gpu', 'MHz', 305],
  ['tegrastats', 'VDD_IN', 'power', 'board', 'mW', 4100],
  ['tegrastats of an AGX Xavier', 'CPU power', 'power', 'cpu', 'mW', 310],
  ['tegrastats', 'gpu', 'temperature', 'gpu', 'C', null],
  ['turbostat', 'Bzy_MHz', 'frequency', 'cpu', 'MHz', 2700],
  ['turbostat', 'CoreTmp@cpu1', 'temperature', 'cpu', 'C', 33],
  ['nvidia-smi dmon', 'mclk', 'frequency', 'memory', 'MHz', 405],
  ['nvidia-smi --query-gpu', 'temperature.gpu.tlimit', 'other', undefined, undefined, 39],
  ['sensors', 'PPT', 'power', 'gpu', 'W', 0.95],
  ['sensors', 'temp1@amdgpu-pci-0300', 'temperature', 'gpu', 'C', 35],
  ['sensors -f in the C locale', 'temp1', 'temperature', 'other', 'F', 48],
  ['ipmitool sdr elist', 'Temp@1', 'temperature', 'other', 'C', 30],
  ['MangoHud', 'gpu_temp', 'temperature', 'gpu', 'C', null],
  ['bcmstat', 'IRQ/s', 'other', undefined, undefined, 1204],
  ['bcmstat', '%total', 'load', 'cpu', '%', 44.5],
  ['sbc-bench', 'real frequency', 'frequency', 'cpu', 'MHz', 600],
])('in %s, "%s" is a %s', async (name, column, quantity, part, unit, first) => {
  const log = await readLog(logOf(name), { column, step: 1 });
  expect([log.column.quantity, log.column.part, log.column.unit, log.values[0]]).toEqual([quantity, part, unit, first]);
});

describe('rounds of a loop', () => {
  const round = (second, line = `temp1:  +4${second}.0°C\n`) =>
    `12:00:0${second}\nacpitz-acpi-0\nAdapter: ACPI interface\n${line}\n`;

  test('one without the sensor is a failed read', async () => {
    expect((await readLog(round(0) + round(1) + round(2, '') + round(3))).values).toEqual([40, 41, null, 43]);
  });

  test('a change to °F is refused at its line', async () => {
    const log = round(0) + round(1) + round(2, 'temp1:  +120.0°F\n');
    expect(await refusalOf(readLog(log))).toMatch(/log.csv:14: column "temp1" changes its unit/);
  });

  test('a label that two chips share is not guessed', async () => {
    const { trace } = await readLog(logOf('sensors'));
    expect(() => findColumn(trace, 'temp1')).toThrow('2 columns named "temp1"');
  });

  test('a long log loses nothing between its pieces', async () => {
    const values = Array.from({ length: 3000 }, (_, row) => 30 + (row % 61));
    const objects = values.map((value, row) => ({ time: row, note: 'a "quoted" } brace', cpu: { temp: value } }));
    for (const indent of [0, 2]) {
      expect((await readLog(JSON.stringify(objects, null, indent), { column: 'cpu.temp' })).values).toEqual(values);
    }
  });

  test('an object that was cut short costs only itself', async () => {
    const log = logOf('sensors -j').replace(/(50,\n)[^]*?(\d{10}\n)/, '$1$2');
    expect(await readLog(log, { column: 'Tctl' })).toMatchObject({ values: [48, 71], skippedRows: 1 });
  });
});

test('lists of different lengths are refused', async () => {
  expect(await refusalOf(readLog('temperature: [48, 50, 71]\ntime: [0, 2\n'))).toContain('different lengths');
});

describe('a unit after a value', () => {
  test.each(['CPU=120.0 F', 'CPU: 120.0 F', '120.0 degrees F', 'CPU=120.0 °F and on', '120.0,F'])(
    '%s',
    async (cell) => {
      const log = three((_, second) => `12:00:0${second}${cell.includes(',') ? ',' : ' '}${cell}`);
      expect((await readLog(log)).column.unit).toBe('F');
    },
  );

  test('is watched in every row', async () => {
    expect(await refusalOf(readLog('12:00:00 CPU=48 C\n12:00:01 CPU=120 F\n'))).toContain(
      ':2: column "CPU" changes its unit',
    );
  });
});
