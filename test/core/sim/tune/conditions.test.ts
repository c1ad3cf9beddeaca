/** @module-tag slow */
import { expect, test } from 'vitest';
import { tune } from '../../../../src/core/sim/tune/tune.js';
import { configOf } from '../../../support/config.js';
import { board } from '../../../support/plants.js';

const FIXED = `<resources>
    <resource name="t" type="tz">/zone</resource>
    <resource name="ac" type="sysfs-ro" field="1" max-age="30s">/run/ac</resource>
    <resource name="cap" type="cpufreq">/policy0</resource>
    <resource name="fan" type="pwm" chip="it8728" channel="pwm1" tach="fan2" start="120" start-time="2s" inverted="true"/>
  </resources>
  <control name="cpu" hold="4s" fall="1s"><levels resource="cap" off="auto" from="1200000" to="600000" count="3"/></control>`;
const ladder = (condition, trigger) => `<configuration sensor="t" ${condition}>
    <threshold><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="${trigger}" clear="${trigger - 3000}"><mitigation name="cpu" level="3"/></threshold>
  </configuration>`;
const ON_BATTERY = ladder('when="ac" is="0"', 50_000);
const TWO_STATES = configOf(FIXED + ladder('when="ac" is="1"', 80_000) + ON_BATTERY);
const state = (value) => [{ resource: 'ac', value, from: 0, to: Infinity }];
const tuned = (config, options) => tune(config, board(), { quick: true, limit: 65, set: state(1), ...options });

test('it asks which state to tune for', () => {
  expect(() => tuned(TWO_STATES, { set: [] })).toThrow(/votes only when ac reads 1/);
});

test.each([undefined, 'pid'])('as %s, it tunes that state, and keeps the other and every attribute', (shape) => {
  const { source, checks, notes } = tuned(TWO_STATES, { shape });
  expect(checks[0].before.peak).toBeGreaterThan(78);
  expect(checks[0].after.peak).toBeLessThanOrEqual(66);
  expect(source.text).toContain(FIXED);
  expect(source.text).toContain(ON_BATTERY);
  expect(configOf(source.text).governors.map(({ when }) => when.is)).toEqual(shape ? [1] : []);
  expect(notes).toContainEqual(expect.stringMatching('only one state of ac'));
});

test('thresholds that always vote give way only to a governor that always does', () => {
  const config = configOf(FIXED + ladder('when="ac" is="1"', 80_000) + ladder('', 60_000));
  const result = configOf(tuned(config, { shape: 'pid' }).source.text);
  expect(result.governors.filter(({ when }) => !when)).toHaveLength(1);
});
