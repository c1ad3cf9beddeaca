import { describe, expect, it } from 'vitest';
import { compare } from '../../../src/core/explain/compare.js';
import { explain } from '../../../src/core/explain/explain.js';
import { loadSource } from '../../../src/core/lint/load.js';
import { renderComparison } from '../../../src/ui/explain/comparison.js';
import { sourceOf } from '../../support/config.js';

const CONFIG = `<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="cpu-thermal"/>
    <resource name="limit" type="sysfs">/proc/ppm/policy/hard_userlimit_max_cpu_freq</resource>
    <resource name="off" type="halt" delay="30"/>
  </resources>
  <control name="cpu">
    <mitigation level="0"><value resource="limit">0 -1</value><value resource="limit">1 -1</value></mitigation>
    <mitigation level="1"><value resource="limit">0 1400000</value><value resource="limit">1 1500000</value></mitigation>
    <mitigation level="2"><value resource="limit">0 800000</value><value resource="limit">1 900000</value></mitigation>
  </control>
  <control name="halt"><mitigation level="1"><value resource="off"/></mitigation></control>
  <configuration sensor="soc">
    <threshold><mitigation name="cpu" level="0"/></threshold>
    <threshold trigger="60000" clear="55000"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="70000" clear="55000"><mitigation name="cpu" level="2"/></threshold>
  </configuration>
  <configuration sensor="soc" grace="60s">
    <threshold trigger="95000" clear="90000"><mitigation name="halt" level="1"/></threshold>
  </configuration>
</thermanager>`;

const explained = (xml) => explain(loadSource(sourceOf(xml)).config);
const changing = (from, to) => compare(explained(CONFIG), explained(CONFIG.replace(from, to)));

describe('a change that no table shows', () => {
  it.each([
    ['the first of two writes', '0 800000', '0 1800000', "B: One level writes it '0 1800000', and then '1 900000'."],
    [
      'a clear behind a hotter one',
      '55000',
      '58000',
      'B: If it turns back before 70 °C, what began at 60 °C ends at 58 °C.',
    ],
    [
      'a grace that ends before the halt',
      '60s',
      '5s',
      'B: If it is lost for 5 s while a power-off counts down, that is called off.',
    ],
  ])('is told for %s', (_, from, to, sentence) => {
    expect(renderComparison(changing(from, to), Infinity)).toContain(sentence);
  });

  it('is not told for a grace that outlasts the halt either way', () => {
    expect(changing('60s', '90s').same).toBe(true);
  });
});
