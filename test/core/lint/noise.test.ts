import { describe, expect, it } from 'vitest';
import { CATALOGUE } from '../../../src/core/lint/catalogue.js';
import { byMistake } from '../../../src/core/lint/causes.js';
import { exampleConfig, findingsIn } from '../../support/lint.js';
import { control, ladder, level, resource, step, value, vote } from '../../support/rule-table.js';

const findingsOf = async (parts, options) =>
  (await findingsIn(exampleConfig([parts].flat().join('\n')), options)).filter(({ severity }) => severity !== 'note');
const entriesOf = (findings) => byMistake(findings).map((mistake) => mistake.findings[0].code);
const cpu = (...values) => control('cpu', ...values.map((each, index) => level(index, each)));
const fanVotes = [1, 2, 3, 4].map((each) => step(50000 + each * 5000, 47000 + each * 5000, vote(each, 'fan')));
const fanLevels = (to, count) => control('fan', `<levels resource="fan" from="60" to="${to}" count="${count}"/>`);
const misspelt = cpu(value('cpus', 1800000), value('cpus', 1200000));

describe('one cause gives one entry', () => {
  it.each([
    ['unknown-resource', 'in every value', misspelt],
    ['unknown-resource', 'in level 0', cpu(value('cpus', 1800000), value('cpu', 1200000))],
    ['unknown-resource', 'behind an output', resource('cpu', 'alias', 'resource="gone"')],
    [
      'unknown-resource',
      'behind a sensor',
      [resource('a', 'alias', 'resource="gone"'), ladder('a', `<threshold>${vote(0)}</threshold>`, step(75000, 70000))],
    ],
    ['unknown-type', 'of an output', resource('cpu', 'cpufrq', '', '/cpu')],
    ['read-only-write', 'in every value', resource('cpu', 'sysfs-ro', '', '/cpu')],
    ['schema', 'in levels that thresholds vote for', [fanLevels(255, 'five'), ...fanVotes]],
    ['unknown-level', 'for levels that end too soon', [fanLevels(255, 2), ...fanVotes]],
    [
      'idle-actor',
      'that leaves a fan slow',
      '<governor sensor="soc" type="pid" target="70000" kp="0" ki="0"><actor control="fan"/></governor>',
    ],
    ['logged-halt', 'with a delay', resource('power-off', 'echo', 'delay="5"')],
    ['unreachable-halt', 'above a max', resource('soc', 'tz', 'zone="cpu-thermal" max="100000"')],
    [
      'halt-comes-first',
      'at an ordinary reading',
      [step(60000, 55000, vote(1, 'shutdown')), step(80000, 75000, vote(2))],
    ],
    ['value-unit', 'that also makes a level weaker', cpu(value('cpu', 1800), value('cpu', 1200000))],
  ])('%s %s', async (code, _, parts) => {
    const findings = await findingsOf(parts);
    expect(findings.length).toBeGreaterThan(1);
    expect(entriesOf(findings)).toEqual([code]);
  });

  it('reports levels that run past a full duty once', async () => {
    const findings = await findingsOf(fanLevels(2550, 12));
    expect(findings.filter(({ code }) => code === 'invalid-value')).toHaveLength(1);
  });

  it('shows a consequence whose cause is ignored', async () => {
    expect(entriesOf(await findingsOf(misspelt, { ignore: new Set(['unknown-resource']) }))).toEqual(['no-effect']);
  });

  it('knows only causes that exist, and none that leads back to itself', () => {
    const depth = (code, seen) =>
      seen.includes(code)
        ? Infinity
        : Math.max(0, ...(CATALOGUE.get(code).followsFrom ?? []).map((cause) => 1 + depth(cause, [...seen, code])));
    expect(Math.max(...[...CATALOGUE.keys()].map((code) => depth(code, [])))).toBeLessThan(Infinity);
  });
});

describe('messages tell what happens', () => {
  const duty = (text) => control('fan', level(0, value('fan', text)));

  it.each([
    ['invalid-value', 'it is cut to 255', duty(300)],
    ['invalid-value', 'it is cut to 0', duty(-1)],
    ['invalid-value', 'it is taken as 128', duty(127.5)],
    ['invalid-value', 'the write fails', duty('50%')],
    ['invalid-value', 'either refuses it or cuts it', [resource('fan', 'sysfs', '', '/hwmon0/pwm1'), duty(300)]],
    ['clear-above-trigger', 'does no harm', [step(40000, 45000, vote(0)), step(75000, 70000)]],
    ['clear-above-trigger', 'flaps', step(70000, 75000)],
    ['clear-above-trigger', 'flaps', ladder('soc', `<threshold>${vote(1)}</threshold>`, step(5000, 9000, vote(0)))],
  ])('%s: %s', async (code, text, parts) => {
    expect((await findingsOf(parts)).find((finding) => finding.code === code).message).toContain(text);
  });
});
