import { expect, test } from 'vitest';
import { configuration, sensors, stepperFor } from '../../support/engine.js';

const FAN = '<resource name="out" type="pwm" chip="it8728" channel="pwm1"/>';
const cooling = (device) => `<resource name="out" type="cooling-device" device="${device}"/>`;

/** A control that writes one of `values` at each level, and whose sensor of the same name reads the level. */
function driven(name, values, output = 'out') {
  const levels = values.map(
    (value, level) => `<mitigation level="${level}"><value resource="${output}">${value}</value></mitigation>`,
  );
  const thresholds = values.map((_, level) => [level, level - 1, { [name]: level }]);
  return `<control name="${name}">${levels.join('')}</control>${configuration(name, ...thresholds)}`;
}

const writesOf = (events) => events.filter((event) => event.includes('='));

test.each([
  ['a warm auto beats a resting duty', FAN, [0, 'auto'], 1, [60, 200], 0, 'auto'],
  ['a resting auto beats a resting duty', FAN, ['auto', 200], 0, [0, 200], 0, 'auto'],
  ['a raised duty beats a resting auto', FAN, ['auto', 200], 0, ['auto', 90], 1, 90],
  ['a raised duty beats a warm auto', FAN, [0, 'auto'], 1, [60, 200], 1, 200],
  ['a higher level with the resting duty is not raised', FAN, [0, 'auto'], 1, [60, 60, 200], 1, 'auto'],
  ['an overruled auto keeps the duty of the level below', FAN, [0, 150, 'auto'], 2, [0, 90], 1, 150],
  ['a fan that is a cooling device ranks as a fan', cooling('pwm-fan'), ['auto', 3], 0, [1, 2], 0, 'auto'],
  [
    'a warm auto shows that a path is a fan',
    cooling('/sys/class/thermal/cooling_device0'),
    [0, 'auto'],
    1,
    [1, 2],
    0,
    'auto',
  ],
  ['a resting throttle beats auto', cooling('Processor'), ['auto', 3], 0, [1, 2], 0, 1],
  ['a resting cap beats auto', '<resource name="out" type="powercap">/rapl</resource>', ['auto', 5], 0, [20, 9], 0, 20],
  [
    'a cap that nobody wants is handed back',
    '<resource name="out" type="devfreq">/gpu</resource>',
    ['auto', 5],
    0,
    ['auto', 9],
    0,
    'auto',
  ],
])('on a shared output, %s', (_, output, first, a, second, b, expected) => {
  const controls = [driven('a', first), driven('b', second)];
  for (const inOrder of [controls, controls.toReversed()]) {
    const step = stepperFor(`${sensors('a', 'b')}<resources>${output}</resources>${inOrder.join('')}`);
    expect(writesOf(step(0, { a, b }))).toEqual([`out=${expected}`]);
  }
});

test('auto passes through a union, an alias and a deadband, and so does the duty after it', () => {
  const step = stepperFor(`${sensors('a')}<resources>${FAN}
    <resource name="calm" type="deadband" resource="out" size="50"/>
    <resource name="other" type="alias" resource="calm"/>
    <resource name="all" type="union"><resource name="other"/></resource></resources>${driven('a', [100, 'auto', 110], 'all')}`);
  expect([0, 1, 2].flatMap((a) => writesOf(step(a, { a })))).toEqual(['out=100', 'out=auto', 'out=110']);
});
