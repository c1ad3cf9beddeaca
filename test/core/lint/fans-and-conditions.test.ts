import { expect, test } from 'vitest';
import { classicNotes } from '../../../src/core/sim/tune/classic.js';
import { configOf } from '../../support/config.js';
import { findingsIn } from '../../support/lint.js';
import {
  control,
  governor,
  ladder,
  level,
  members,
  resource,
  step,
  testRules,
  value,
  vote,
} from '../../support/rule-table.js';

const mains = resource('mains', 'sysfs-ro', '', '/sys/class/power_supply/AC/online');
const skin = resource('skin', 'tz', 'zone="skin"');
const only = (is, voter, name = 'mains') => voter.replace(' sensor=', ` when="${name}" is="${is}" sensor=`);
const having = (attributes, element) => element.replace('>', ` ${attributes}>`);
const pwm = (name, number, attributes = '', chip = 'nct6775') =>
  resource(name, 'pwm', `chip="${chip}" channel="pwm${number}" ${attributes}`);
/** A value that starts with `»` is marked as the one at fault. */
const marked = (output, text) => (text.startsWith('»') ? `»${value(output, text.slice(1))}` : value(output, text));
const writes = (name, output, ...texts) =>
  control(name, ...texts.map((text, number) => level(number, text === '' ? '' : marked(output, text))));
const dropping = (mark) => ladder('soc', step(75000, 70000, vote(2)), step(85000, 80000, mark + vote(1)));
const keeping = ladder('soc', step(75000, 70000, vote(2)));

testRules({
  schema: {
    'when without is': [`»${having('when="soc"', ladder('soc'))}`, 'needs an "is" attribute'],
    'is without when': [`»${governor('pid', 'target="70000" is="1"')}`, 'needs a "when" attribute'],
    'a word for is': [`»${only('on', ladder('soc'))}`, 'a whole number'],
    'a hold without its unit': [`»${having('hold="10"', control('spare'))}`, 'with its unit'],
  },
  'unknown-attribute': {
    'not the settings of a fan': [pwm('rear', 2, 'tach="fan3" start="90" start-time="2s"')],
    'a start on what is no fan': [`»${resource('skin', 'tz', 'zone="skin" start="90"')}`],
  },
  'unknown-resource': {
    'a when': [[mains, `»${only(0, keeping, 'main')}`], 'never switched off. Did you mean "mains"?'],
  },
  'unreadable-sensor': { 'a when': [`»${only(0, keeping, 'power-off')}`, 'never switched off'] },
  'unused-resource': { 'not one that a when names': [[mains, only(0, keeping)]] },
  'unused-level': {
    'not one that a fall passes through': [
      [having('fall="1s"', writes('fan', 'fan', '0', '50', '100')), step(75000, 70000, vote(2))],
    ],
  },
  'no-hysteresis': {
    'not behind a hold': [[having('hold="10s"', writes('cpu', 'cpu', 'auto', '600000')), step(75000, 75000)]],
  },
  'weaker-when-hotter': {
    'though the control falls slowly': [
      [having('hold="10s"', writes('cpu', 'cpu', 'auto', '900000', '600000')), dropping('»')],
    ],
    'when the voter that makes up for it is off': [[mains, only(0, keeping), dropping('»')]],
    'when that voter has the opposite condition': [[mains, only(0, keeping), only(1, dropping('»'))]],
    'not when it has the same condition': [[mains, only(0, keeping), only(0, dropping(''))]],
  },
  'target-above-halt': {
    'under the same condition': [
      [
        mains,
        only(0, ladder('soc', step(80000, 70000, vote(1, 'shutdown')))),
        `»${only(0, governor('pid', 'target="90000"'))}`,
      ],
    ],
    'not under the opposite one': [
      [
        mains,
        only(0, ladder('soc', step(80000, 70000, vote(1, 'shutdown')))),
        only(1, governor('pid', 'target="90000"')),
      ],
    ],
  },
  'sometimes-unwatched': {
    'with one condition': [[mains, skin, `»${only(0, ladder('skin', step(45000, 40000)))}`], 'only while mains is 0'],
    'not with both': [[mains, skin, ...[0, 1].map((is) => only(is, ladder('skin', step(45000, 40000))))]],
    'with profiles, of which none may be chosen': [
      [mains, skin, `»${only(1, ladder('skin', step(45000, 40000)))}`, only(2, ladder('skin', step(45000, 40000)))],
      'only while mains is 1 or mains is 2',
    ],
    'not while a union watches it': [
      [
        mains,
        skin,
        resource('both', 'union', '', members('soc', 'skin')),
        ladder('both', step(75000, 70000)),
        only(0, ladder('skin', step(45000, 40000))),
      ],
    ],
  },
  'invalid-value': {
    'auto for a plain file': [
      [resource('fan', 'sysfs', '', '/sys/class/hwmon/hwmon0/pwm1'), writes('fan', 'fan', '»auto', '90')],
      'as text',
    ],
    'not auto on exit': [pwm('fan', 1, 'on-exit="auto"')],
    'auto in capitals': [writes('fan', 'fan', '»AUTO', '90'), 'Did you mean "auto"?'],
  },
  'weaker-level': {
    'a cap that a higher level lifts': [writes('cpu', 'cpu', '900000', '»auto')],
    'a lower duty beyond an auto': [[writes('fan', 'fan', '90', 'auto', '»50'), step(60000, 50000, vote(1, 'fan'))]],
  },
  'never-restored': {
    'a duty, and not the auto below it': [
      [writes('fan', 'fan', '', 'auto', '»90'), step(60000, 50000, vote(1, 'fan'))],
    ],
  },
  'overruled-auto': {
    'by a part speed': [
      [writes('quiet', 'fan', '0', '»auto'), step(60000, 50000, vote(1, 'quiet'))],
      'the 70 of level 1 of "fan"',
    ],
    'not by full speed': [
      [writes('fan', 'fan', '0', '', '255'), writes('quiet', 'fan', '0', 'auto'), step(60000, 50000, vote(1, 'quiet'))],
    ],
    'not at rest': [[writes('quiet', 'fan', 'auto', '90'), step(60000, 50000, vote(1, 'quiet'))]],
  },
  'shared-tachometer': {
    'named twice': [[pwm('a', 1, 'tach="fan3"'), `»${pwm('b', 2, 'tach="fan3"')}`]],
    "another's default": [[pwm('a', 1, 'tach="fan2"'), `»${pwm('b', 2)}`], '"b" by default'],
    'not when swapped, absent or on another chip': [
      [
        pwm('a', 1, 'tach="fan2"'),
        pwm('b', 2, 'tach="fan1"'),
        pwm('c', 3, 'tach="none"'),
        pwm('d', 4, 'tach="none"'),
        pwm('e', 1, '', 'it87'),
      ],
    ],
    'not for two names of one fan': [[pwm('a', 1), pwm('b', 1)]],
  },
});

const configWith = (output, controlText) =>
  `<thermanager><resources>${resource('soc', 'tz', '', '/zone')}${output}</resources>${controlText}
   ${ladder('soc', `<threshold>${vote(0)}</threshold>`, step(75000, 70000))}</thermanager>`;
const cpufreq = resource('out', 'cpufreq', '', '/sys/devices/system/cpu/cpufreq/policy0');

test.each([
  [pwm('out', 1), 'auto', '200'],
  [pwm('out', 1), '0', 'auto'],
  [pwm('out', 1), '', 'auto'],
  [pwm('fan', 1) + resource('log', 'echo') + resource('out', 'union', '', members('fan', 'log')), '60', 'auto'],
  [resource('out', 'cooling-device', 'device="pwm-fan"'), '1', 'auto'],
  [resource('out', 'cooling-device', 'device="Processor"'), 'auto', '2'],
  [cpufreq, 'auto', '1200000'],
  [resource('out', 'devfreq', '', '/sys/class/devfreq/gpu'), 'auto', '400000000'],
  [resource('out', 'powercap', '', '/sys/class/powercap/intel-rapl:0'), 'auto', '15000000'],
  [resource('out', 'sysfs', '', '/sys/devices/gpu/power/control'), 'auto', 'on'],
])('auto raises nothing: %s from "%s" to "%s"', async (output, resting, raised) => {
  expect(await findingsIn(configWith(output, writes('cpu', 'out', resting, raised)))).toEqual([]);
});

test("the note on Sony's daemon names hold, fall, when and auto", () => {
  const xml = only(
    1,
    configWith(cpufreq, having('hold="5s" fall="1s"', writes('cpu', 'out', 'auto', '600000'))),
    'soc',
  );
  expect(classicNotes(configOf(xml))[0]).toContain(
    'hold= (line 1), fall= (line 1), the value auto (line 1), when= (line 2).',
  );
});
