import { describe, expect, it } from 'vitest';
import { checkReadings } from '../../../src/core/lint/readings.js';
import { configOf } from '../../support/config.js';

const ZONE = '<resource name="soc" type="tz">/sys/class/thermal/thermal_zone0</resource>';

function check({ sensor = ZONE, trigger, control = 'cpu', readings }) {
  const config =
    configOf(`<resources>${sensor}<resource name="log" type="echo"/><resource name="off" type="halt"/></resources>
    <control name="cpu"><mitigation level="1"><value resource="log">slow</value></mitigation></control>
    <control name="halt"><mitigation level="1"><value resource="off"/></mitigation></control>
    <configuration sensor="soc">
      <threshold trigger="${trigger}"><mitigation name="${control}" level="1"/></threshold>
    </configuration>`);
  return checkReadings(config, new Map(Object.entries(readings)));
}

const codes = (options) => check(options).map(({ code }) => code);

describe('checkReadings', () => {
  it.each([
    [350, 45000, '45 °C is 450'],
    [43, 45000, '45 °C is 45'],
    [43, 740, '74 °C is 74'],
    [45000, 75, '75 °C is 75000'],
    [45000, 750, '75 °C is 75000'],
    [450, 75, '75 °C is 750'],
  ])('reports a reading of %d against a trigger of %d', (soc, trigger, conversion) => {
    expect(check({ trigger, readings: { soc } })).toMatchObject([
      { code: 'reading-scale', line: 5, column: 7, hint: expect.stringContaining(conversion) },
    ]);
  });

  it.each([
    [45000, 75000],
    [5000, 75000],
    [-12000, 75000],
    [0, 75000],
    [150, 450],
    [43, 75],
    [95, 75],
    [350, 10],
    [NaN, 75],
  ])('accepts a reading of %d against a trigger of %d', (soc, trigger) => {
    expect(codes({ trigger, readings: { soc } })).toEqual([]);
  });

  it('believes a cold reading from a sensor that is known to count tenths', () => {
    const sensor = '<resource name="soc" type="sysfs-ro">/sys/class/power_supply/battery/temp</resource>';
    expect(codes({ sensor, trigger: 450, readings: { soc: 43 } })).toEqual([]);
  });

  it('leaves alone a sensor that is not a temperature', () => {
    const sensor = '<resource name="soc" type="hwmon" chip="nct6775" channel="fan1"/>';
    expect(codes({ sensor, trigger: 3000, readings: { soc: 900 } })).toEqual([]);
  });

  it('finds the member of a union that is on a smaller scale', () => {
    const sensor = `<resource name="a" type="tz">/a</resource><resource name="b" type="tz">/b</resource><resource name="soc" type="union"><resource name="a"/><resource name="b"/></resource>`;
    const [finding] = check({ sensor, trigger: 75000, readings: { a: 45000, b: 45 } });
    expect(finding.message).toContain('"b" reads 45');
  });

  it('reports a halt that the present reading asks for', () => {
    expect(codes({ trigger: 75, control: 'halt', readings: { soc: 45000 } })).toEqual([
      'reading-scale',
      'halts-at-once',
    ]);
    expect(codes({ trigger: 75000, control: 'halt', readings: { soc: 75000 } })).toEqual(['halts-at-once']);
    expect(codes({ trigger: 75000, control: 'halt', readings: { soc: 74999 } })).toEqual([]);
    expect(codes({ trigger: 75000, control: 'halt', readings: {} })).toEqual([]);
  });
});
