import { describe, expect, it } from 'vitest';
import { DRIVERS } from '../../../src/core/devices/drivers/index.js';
import { FAN_MODE_FILE, FAN_TARGET_FILE } from '../../../src/core/devices/fan-files.js';
import { KINDS } from '../../../src/core/devices/kinds/index.js';
import { compare } from '../../../src/core/explain/compare.js';
import { explain } from '../../../src/core/explain/explain.js';
import { settingOf } from '../../../src/core/explain/settings.js';
import { renderComparison } from '../../../src/ui/explain/comparison.js';
import { renderExplanation } from '../../../src/ui/explain/text.js';
import { boardConfig, extraControl } from '../../support/board.js';
import { configOf } from '../../support/config.js';
import { rangeAt } from '../../support/explain.js';
import { SLOW } from '../../support/slow.js';

const explained = (xml) => explain(configOf(xml));
const textOf = (xml, width = Infinity) => renderExplanation(explained(xml), width);
const comparedText = (a, b) => renderComparison(compare(explained(a), explained(b)), Infinity);
const words = (text) => text.replace(/ +/g, ' ');

const mains = '<resource name="mains" type="sysfs-ro">/sys/ac</resource>';
const onBattery = extraControl('log', 'cool', 'hot').replace('sensor="soc"', '$& when="mains" is="0"');
const log = '<resource name="log" type="echo"/>';
const curve = (
  count,
  top = 90000,
) => `<control name="fine"><levels resource="fan" from="0" to="255" count="${count}"/></control>
  <governor sensor="soc" type="curve"><point at="30000" level="0"/><point at="${top}" level="${count - 1}"/><actor control="fine"/></governor>`;
const pid = '<governor sensor="soc" type="pid" target="70000" kp="2"><actor control="cpu"/></governor>';

describe('a setting', () => {
  it.each([
    ['type="pwm" chip="x" channel="pwm1">', '128', '50 %'],
    ['type="pwm" chip="x" channel="pwm1">', '254', '99.6 %'],
    ['type="pwm" chip="x" channel="pwm1">', '300', '100 %'],
    ['type="pwm" chip="x" channel="pwm1">', 'auto', 'auto'],
    ['type="pwm" chip="nouveau" channel="pwm1">', '40', '40 %'],
    ['type="sysfs">/hwmon0/pwm1', '300', '300'],
    ['type="cpufreq">/cpu', '1555200', '1555.2 MHz'],
    ['type="cpufreq">/cpu', '1800', '1.8 MHz'],
    ['type="cpufreq">/cpu', '2147483647', 'no cap'],
    ['type="devfreq">/gpu', '600000000', '600 MHz'],
    ['type="powercap">/rapl', '12500000', '12.5 W'],
    ['type="cooling-device">/cooling', '3', 'state 3'],
    ['type="sysfs">/parameters/cpu_max_freq', '0:4294967295 4:940800', 'cpu0 no cap / cpu4 940.8 MHz'],
  ])('of %s at %s reads %s', (declaration, value, text) => {
    const [output] = configOf(`<resources><resource name="a" ${declaration}</resource></resources>`).resources;
    expect(settingOf(output, value).text).toBe(text);
  });
});

describe('an explanation', () => {
  it('has a row for each state, with where it holds on each way', () => {
    expect(textOf(boardConfig())).toContain(`
  Going up          Coming down      cpu       fan    Powers off
  below 60 °C       55 °C and below  1800 MHz  39 %
  60 to 75 °C       70 to 55 °C      1800 MHz  100 %
  75 to 85 °C       80 to 70 °C      1200 MHz  100 %
  85 to 105 °C      above 80 °C      600 MHz   100 %
  105 °C and above                   600 MHz   100 %  after 5 s

  At 105 °C the machine powers off after 5 s, unless it falls to 95 °C first.
  If it is lost for 10 s, it sets "cpu" to 600 MHz and "fan" to 100 % until it is back.`);
  });

  it('shows cooling that never comes down, and a halt that nothing calls off', () => {
    const text = words(textOf(boardConfig().replace(' clear="55000"', '').replace(' clear="95000"', '')));
    expect(text).toContain('60 to 75 °C 70 °C and below 1800 MHz 100 %');
    expect(text).toContain('after 5 s, even if it cools');
  });

  it('tells of a quicker halt beyond the first', () => {
    const xml = boardConfig({ resources: '<resource name="now" type="halt"/>', rest: extraControl('now', '', '') })
      .replace('<value resource="now"></value>', '')
      .replace(/trigger="75000"( clear="70000"><mitigation name="extra")/, 'trigger="110000"$1');
    expect(explained(xml).sensors[0].halts).toMatchObject([
      { from: 105000, delay: 5 },
      { from: 110000, delay: 0 },
    ]);
  });

  it('keeps the parts of a file apart, and follows one file under two names', () => {
    const resources = ['caps', 'a', 'b'].map(
      (name) => `<resource name="${name}" type="sysfs">/${name.length}</resource>`,
    );
    const rest = [
      extraControl('caps', '0:9', '0:1', 'soc', 'little'),
      extraControl('caps', '4:8', '4:2', 'soc', 'big'),
      extraControl('a', 1, 2, 'soc', 'first'),
      extraControl('b', 3, 4, 'soc', 'last'),
    ];
    const { outputs } = rangeAt(
      explained(boardConfig({ resources: resources.join(''), rest: rest.join('') })).sensors[0].rising,
      76000,
    );
    expect(['caps', 'a', 'b'].map((name) => outputs.get(name).value)).toEqual(['0:1 4:2', '4', '4']);
  });

  it('has a section for each condition', () => {
    const text = textOf(boardConfig({ resources: mains + log, rest: onBattery }));
    expect(text.match(/^Sensor .*/gm)).toEqual([
      'Sensor soc, while "mains" is 0',
      'Sensor soc, while "mains" is not 0',
    ]);
  });

  it('folds a fine curve into a few rows, and draws it', () => {
    const text = textOf(boardConfig({ rest: curve(256, 58000) }));
    expect(text.split('\n').length).toBeLessThan(60);
    expect(text).toMatch(/\d+ to \d+ %/);
    expect(text).toMatch(/100 % │ +[▁-█]+\n(.*\n){3} +0 └─+┬─+┬─+\n +30 +58 °C/);
  });

  it('says what is left out', () => {
    const resources = '<resource name="gone" type="alias" resource="nothing"/>';
    const text = textOf(
      boardConfig({ resources, rest: extraControl('gpu', 1, 2) + extraControl('fan', 0, 9, 'gone', 'e') }),
    );
    expect(text).toContain('"gone" can give no reading');
    expect(text).toContain('What it writes to "gpu" reaches no output.');
    expect(textOf('<thermanager/>')).toContain('It watches no sensor');
  });

  it.each([40, 60])('fits %d columns, and loses no setting', (width) => {
    const text = textOf(boardConfig({ rest: curve(4) }), width);
    // A path is never broken.
    expect(text.split('\n').filter((line) => line.length > width && !line.includes('/sys/'))).toEqual([]);
    for (const cell of ['1800 MHz', '1200 MHz', '600 MHz', '39 %', '100 %']) expect(text).toContain(cell);
  });

  it("keeps a config's text from acting on the terminal", () => {
    const xml = boardConfig({ resources: log, rest: curve(4) + extraControl('log', 'a', '&#155;2J&#10;b') }).replace(
      /"(soc|fan)"/g,
      '"$1&#10;&#155;x"',
    );
    for (const text of [textOf(xml), comparedText(xml, boardConfig()), comparedText(xml, xml.replace('2J', '3J'))]) {
      expect(text).toContain('\\x0a');
      expect(text).not.toContain('\u009b');
    }
  });

  it('refuses a config that is too large to read an explanation of', () => {
    expect(() => explained(boardConfig({ rest: pid.repeat(256) }))).toThrow('257 configurations and governors');
  });

  it('has words for each way of handing back', () => {
    const rules = [
      ...KINDS.flatMap(({ output }) => output ?? []),
      ...DRIVERS.flatMap(({ files = [] }) => files),
      FAN_MODE_FILE,
      FAN_TARGET_FILE,
    ];
    expect(rules.filter(({ handBack, handBackInWords }) => !handBack !== !handBackInWords)).toEqual([]);
  });
});

describe('a comparison', () => {
  const base = boardConfig({ resources: mains + log, rest: onBattery + pid });

  it.each([
    ['a trigger behind a governor', 'trigger="85000"', 'trigger="87000"', '85 to 87 °C cpu 600 MHz 1200 to 600 MHz *'],
    ['a clear', 'clear="55000"', 'clear="50000"', '55 to 50 °C fan 39 % 100 %'],
    ['a small change of a duty', 'from="100"', 'from="99"', '39 % (100) 39 % (99)'],
    ['the halt', 'trigger="105000"', 'trigger="110000"', '105 to 110 °C Powers off after 5 s no'],
    ["the halt's clear", 'clear="95000"', 'clear="90000"', 'unless it falls to 90 °C'],
    ["the halt's delay", 'delay="5"', 'delay="50"', 'after 5 s after 50 s'],
    ['a gain', 'kp="2"', 'kp="3"', 'kp="3"'],
    ["a governor's middle step", '>1200000<', '>1100000<', '1800, 1100, 600 MHz'],
    ['the sensor', 'zone="soc"', 'zone="gpu"', 'B: It is read from tz zone="gpu"'],
    ["the sensor's bounds", 'zone="soc"', '$& max="100000"', 'above 100 °C counts as failed'],
    ['an output', 'channel="pwm1"', 'channel="pwm2"', 'Output fan\n A: It is pwm'],
    ['a condition', 'is="0"', 'is="1"', 'Sensor soc, while "mains" is 0'],
    ["a condition's file", '/sys/ac', '/sys/lid', '/sys/lid'],
    ['a hold', '<control name="fan"', '$& hold="30s"', 'B: Its cooling eases only after 30 s.'],
    ['a grace', '<configuration sensor="soc" >', '<configuration sensor="soc" grace="3s">', 'lost for 3 s'],
    ['the exit', 'channel="pwm1"', '$& on-exit="0"', 'B: On exit it is set to 0 %.'],
    [
      'a sensor that is new',
      '</thermanager>',
      `${extraControl('log', 'a', 'b', 'mains', 'e')}$&`,
      'Sensor mains, only in B',
    ],
  ])('finds a change of %s', SLOW, (_, from, to, text) => {
    const changed = base.replace(from, to);
    expect(words(comparedText(base, changed))).toContain(text);
    expect(compare(explained(changed), explained(base)).same).toBe(false);
  });

  it('shows nothing of what is equal', () => {
    const text = comparedText(boardConfig(), boardConfig().replace('trigger="75000"', 'trigger="77000"'));
    expect(words(text)).toBe(
      'A: test.xml\nB: test.xml\n\nSensor soc\n Going up Output A B\n 75 to 77 °C cpu 1200 MHz 1800 MHz',
    );
  });

  it.each([
    ['layout and comments', (xml) => xml.replace(/\n */g, '<!-- a -->')],
    ['numbers in hex', (xml) => xml.replace('"60000"', '"0xEA60"').replace('>1200000<', '>0x124F80<')],
    ['names', (xml) => xml.replace(/(name|resource|sensor|control)="(fan|soc|cpu|off)"/g, '$1="my-$2"')],
    ['the numbers of levels', (xml) => xml.replaceAll('level="3"', 'level="7"')],
    ['the order of controls', (xml) => xml.replace(/(<control name="fan">.*)([^]*?<\/control>)/, '$2$1')],
    ['an unused resource', (xml) => xml.replace('<resources>', '$&<resource name="x" type="echo"/>')],
  ])('finds no difference in %s', (_, edit) => {
    expect(edit(base)).not.toBe(base);
    expect(comparedText(base, edit(base))).toContain('No difference');
  });
});
