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

const halt = vote(1, 'shutdown');
const fallback = (votes = vote(0)) => `<threshold>${votes}</threshold>`;
const battery = resource('battery', 'sysfs-ro', '', '/sys/class/power_supply/battery/temp');
const charge = resource('charge', 'sysfs-ro', '', '/sys/class/power_supply/battery/capacity');
const zone = (name, attributes = '') => resource(name, 'tz', attributes, `/${name}`);
const writes = (name, output, first, second, mark = '') =>
  control(name, level(0, mark + value(output, first)), level(1, value(output, second)));
const curve = (...points) => governor('curve', '', `<actor control="fan"/>${points.join('')}`);
const point = (at, number) => `<point at="${at}" level="${number}"/>`;

testRules({
  'no-effect': {
    'with only a halt left': [
      [`»${control('cpu', level(1, value('gone', 1)), level(2, value('power-off')))}`, step(75000, 70000)],
      'When "soc" reaches 75000 (75 °C) it is voted level 1',
    ],
    'through an empty union': [[resource('cpu', 'union'), `»${writes('cpu', 'cpu', 2, 1)}`]],
    'a configuration without votes': [`»${ladder('soc', '<threshold/>')}`],
    'not when one value arrives': [control('cpu', level(1, value('gone', 1) + value('cpu', 600000)))],
    'not when nothing votes for it': [control('spare', level(1, value('gone', 1)))],
  },
  'weaker-when-hotter': {
    'a lower vote': [
      [step(75000, 70000, vote(2)), step(85000, 80000, `»${vote(1)}`)],
      'rises to 85000 (85 °C), "cpu" drops from level 2 to 1',
    ],
    'omitted controls, once': [
      [step(75000, 70000, vote(2) + vote(1, 'fan')), `»${step(85000, 80000, '')}`],
      '"fan" from 1 to 0',
    ],
    'out of file order': [[step(85000, 80000, `»${vote(1)}`), step(75000, 70000, vote(2))]],
    'during the long delay of a halt': [
      [resource('power-off', 'halt', 'delay="31"'), step(75000, 70000), `»${step(100000, 90000, halt)}`],
      'for the 31 s',
    ],
    'not in the seconds before a halt': [[step(75000, 70000), step(100000, 90000, halt)]],
    'a halt that is cancelled': [[step(90000, 85000, halt), `»${step(95000, 90000)}`], 'cancels the halt'],
    'a falling curve': [curve(point(50000, 2), `»${point(80000, 1)}`)],
    'not at a halt without delay': [[resource('power-off', 'halt'), step(75000, 70000), step(100000, 90000, halt)]],
    'not while another configuration holds the level': [
      [step(75000, 70000), step(85000, 80000, ''), ladder('soc', step(80000, 70000))],
    ],
    'not at the end of a protection against cold': [
      [battery, ladder('battery', fallback(vote(2)), step(50, 20, vote(0)))],
    ],
    'not for a battery that fills': [[charge, ladder('charge', fallback(vote(2)), step(40, 35, vote(0)))]],
    'not for an unknown level': [[step(75000, 70000), step(85000, 80000, vote(9))]],
  },
  'weaker-level': {
    'a higher cap': [control('cpu', level(0, value('cpu', 180000)), level(1, `»${value('cpu', 1200000)}`))],
    'a slower fan, once': [control('fan', '»<levels resource="fan" from="100" to="40" count="3"/>')],
    'not after a devfreq without a cap': [[resource('cpu', 'devfreq', '', '/gpu'), writes('cpu', 'cpu', 0, 300000000)]],
    'not for a file of unknown meaning': [[resource('cpu', 'sysfs', '', '/x'), writes('cpu', 'cpu', 1, 2)]],
  },
  'never-restored': {
    'without a level 0': [control('cpu', level(1, `»${value('cpu', 600000)}`))],
    'not when level 0 writes it under another name': [
      [
        resource('all', 'union', '', members('cpu')),
        control('cpu', level(0, value('all', 1800000)), level(1, value('cpu', 600000))),
      ],
    ],
    'not for a log': [[resource('log', 'echo'), control('cpu', level(1, value('log', 'hot')))]],
  },
  'never-votes': {
    'the earlier of two with one trigger': [
      [`»${step(75000, 70000)}`, step(75000, 70000, vote(2))],
      'has the same trigger',
    ],
    'the earlier of two defaults': [ladder('soc', `»${fallback()}`, fallback()), 'is a default too'],
    'a negative trigger beside a default': [`»${step(-40000, -45000)}`, 'ranks as trigger 0'],
    'above the max behind an alias': [
      [
        zone('z', 'max="80000"'),
        resource('a', 'alias', 'resource="z"'),
        ladder('a', step(80000, 70000), `»${step(80001, 75000)}`),
      ],
      'max of 80000',
    ],
    'not the one that outlasts its twin': [[step(75000, 60000), step(75000, 70000, vote(2))]],
    'not a negative trigger without a default': [ladder('soc', step(-40000, -45000))],
    'not when one member of a union gets there': [
      [zone('z', 'max="80000"'), resource('all', 'union', '', members('z', 'soc')), ladder('all', step(90000, 85000))],
    ],
  },
  'never-resets': {
    'without a clear': [`»${step(75000)}`, 'until the daemon restarts'],
    'a halt without a clear': [`»${step(100000, undefined, halt)}`, 'no longer cancels its halt'],
    'a clear in another unit': [`»${step(75000, 70)}`, '0.07 °C'],
    'a clear below the min': [[zone('z', 'min="40000"'), ladder('z', `»${step(75000, 39000)}`)], 'min of 40000'],
    'not one that asks for nothing': [step(20000, undefined, vote(0))],
    'not one that is on from the start': [step(10, 9)],
  },
  'no-hysteresis': {
    'of a threshold': [`»${step(75000, 75000)}`, 'between 74999 and 75000'],
    'of bang-bang without a clear': [`»${governor('bang-bang', 'trigger="60000"')}`],
    'not of step-wise without a clear': [governor('step-wise', 'trigger="60000"')],
    'not behind a deadband': [
      [resource('calm', 'deadband', 'resource="soc" size="2000"'), ladder('calm', step(75000, 75000))],
    ],
  },
  'crossed-clears': {
    crossed: [[step(75000, 70000), `»${step(85000, 69000, vote(2))}`], 'falls to 69000 (69 °C), below the clear 70000'],
    'not when equal': [[step(75000, 70000), step(85000, 70000, vote(2))]],
    'not for bands that overlap': [[step(75000, 70000), step(85000, 72000, vote(2))]],
  },
  'no-default': {
    'not for the backstop of a governor': [[governor('pid', 'target="70000"'), ladder('soc', step(85000, 80000))]],
    missing: [`»${ladder('soc', step(75000, 70000))}`, 'name="cpu" level="off"'],
    'not when the lowest asks for nothing': [ladder('soc', step(75000, 70000), step(60000, 55000, vote(0)))],
    'not when the lowest is always set': [ladder('soc', step(0, undefined))],
  },
  'early-halt': {
    'of a processor': [`»${step(70000, 65000, halt)}`, 'powers off after 5 s'],
    'of a battery': [[battery, ladder('battery', `»${step(450, 400, halt)}`)], '450 (45 °C)'],
    'by default': [ladder('soc', `»${fallback(halt)}`)],
    'in degrees on a sensor that counts millidegrees': [
      [resource('t', 'hwmon', 'chip="x" channel="temp1"'), ladder('t', `»${step(95, 90, halt)}`)],
      '0.095 °C',
    ],
    'not of a hot battery': [[battery, ladder('battery', step(600, 550, halt))]],
  },
  'unreachable-halt': {
    'in the wrong unit': [[zone('z'), ladder('z', step(45, 42), step(55, 52), `»${step(740, 630, halt)}`)], '740 °C'],
    'behind a twin': [[`»${step(100000, 90000, halt)}`, step(100000, 90000)], 'another threshold'],
    'below a level that does not halt': [
      [
        control('x', level(1, value('power-off')), level(2)),
        ladder('soc', step(80000, 70000, vote(2, 'x'))),
        `»${step(100000, 90000, vote(1, 'x'))}`,
      ],
      'voted a higher level',
    ],
    'that nothing votes for': [control('shutdown', level(1), level(2, `»${value('power-off')}`)), 'No threshold votes'],
    'not a spare one': [control('spare', level(1, value('power-off')))],
  },
  'shared-output': {
    'one resource': [
      [writes('skin', 'cpu', 1800000, 600000, '»'), step(75000, 70000, vote(1, 'skin'))],
      '"cpu" writes the same file',
    ],
    'one file under two types': [
      [
        resource('cap', 'sysfs', '', '/sys/devices/system/cpu/cpufreq/policy0/scaling_max_freq'),
        writes('skin', 'cap', 1800000, 600000, '»'),
        step(75000, 70000, vote(1, 'skin')),
      ],
    ],
    'one prefix': [
      [
        resource('f', 'sysfs', '', '/f'),
        writes('cpu', 'f', '0:9', '0:1'),
        writes('big', 'f', '0:9', '0:1', '»'),
        step(75000, 70000, vote(1, 'big')),
      ],
    ],
    'one prefix, with a word and with a number': [
      [
        resource('f', 'sysfs', '', '/f'),
        writes('cpu', 'f', 'fan:auto', 'fan:max'),
        writes('big', 'f', 'fan:1', 'fan:3', '»'),
        step(75000, 70000, vote(1, 'big')),
      ],
    ],
    'not a fan, which takes the higher duty': [
      [
        resource('f', 'pwm', 'chip="it8728" channel="pwm1"'),
        writes('cpu', 'f', 60, 255),
        writes('big', 'f', 60, 140),
        step(75000, 70000, vote(1, 'big')),
      ],
    ],
    'not two prefixes': [
      [
        resource('f', 'sysfs', '', '/f'),
        resource('g', 'sysfs', '', '/f'),
        writes('cpu', 'f', '0:9', '0:1'),
        writes('big', 'g', '4:9', '4:1'),
        step(75000, 70000, vote(1, 'big')),
      ],
    ],
    'not a control that nothing votes for': [writes('skin', 'cpu', 1800000, 600000)],
    'not a halt': [[control('x', level(1, value('power-off'))), step(100000, 90000, vote(1, 'x'))]],
  },
  'mixed-units': {
    'for whole degrees on a mainline zone': [
      [resource('gpu', 'tz', 'zone="gpu-thermal"'), ladder('gpu', `»${step(70, 65)}`)],
      '"gpu" counts millidegrees',
    ],
    'not on a vendor zone': [[resource('old', 'tz', 'zone="tsens_tz_sensor0"'), ladder('old', step(70, 65))]],
    'across configurations': [[`»${step(75, 70)}`, step(85000, 80000)], 'is always exceeded'],
    'against a declared unit': [[zone('z', 'unit="C"'), ladder('z', `»${step(75000, 70000)}`)], 'never reached'],
    'a target': [`»${governor('pid', 'target="75"')}`],
    'in a union': [
      [
        zone('a', 'unit="mC"'),
        zone('b', 'unit="C"'),
        resource('all', 'union', '', members('a', 'b')),
        `»${ladder('all', step(75000, 70000))}`,
      ],
      '"b"',
    ],
    'not a cold edge in tenths': [[battery, ladder('battery', step(100, 80, vote(0)), step(450, 420))]],
    'not through a linear': [
      [resource('c', 'linear', '', '<resource name="soc" weight="0.001"/>'), ladder('c', step(75, 70))],
    ],
  },
  'implausible-threshold': {
    'not for a fan that is found by label': [
      [resource('speed', 'hwmon', 'chip="board" label="CPU Fan"'), ladder('speed', step(5000, 4500))],
    ],
    'not for the difference of two sensors': [
      [
        zone('air'),
        resource('rise', 'linear', '', '<resource name="soc" weight="1"/><resource name="air" weight="-1"/>'),
        ladder('rise', step(8000, 5000)),
      ],
    ],
    'an extra digit': [`»${step(750000, 70000)}`, '750 °C'],
    'a lost digit': [`»${step(7500, 7000)}`, '7.5 °C'],
    'not a switch that is on from the start': [step(10, 9)],
    'not the speed of a fan': [[resource('rpm', 'hwmon', 'chip="x" channel="fan1"'), ladder('rpm', step(3000, 2500))]],
  },
  'value-unit': {
    'Hz for a CPU': [control('cpu', level(1, `»${value('cpu', 1200000000)}`)), 'limits nothing'],
    'MHz for a GPU': [
      [resource('cpu', 'devfreq', '', '/gpu'), control('cpu', level(1, `»${value('cpu', 600)}`))],
      'counts in Hz',
    ],
    'watts for a power limit': [
      [resource('cpu', 'powercap', '', '/rapl'), control('cpu', level(1, `»${value('cpu', 15)}`))],
      'microwatts',
    ],
    'not "no cap"': [control('cpu', level(0, value('cpu', 4294967295)))],
  },
  'idle-actor': {
    'only a halt': [governor('pid', 'target="75000"', '»<actor control="shutdown"/>'), 'level 1 halts'],
    'no level above 0': [[control('x', level(0)), governor('step-wise', 'trigger="75000"', '»<actor control="x"/>')]],
    'no weight': [governor('pid', 'target="75000"', '<actor control="cpu"/>»<actor control="fan" weight="0"/>')],
    'a share that rounds to nothing': [
      governor('fair-share', '', '<trip trigger="70000"/><actor control="cpu" weight="2"/>»<actor control="fan"/>'),
      '33%',
    ],
    'no gains': [governor('pid', 'target="75000" kp="0" ki="0"', '»<actor control="cpu"/>')],
    'not when all weights are 0': [governor('pid', 'target="75000"', '<actor control="cpu" weight="0"/>')],
  },
  'point-order': {
    'a point': [curve(point(80000, 2), `»${point(50000, 0)}`)],
    'two at one reading': [curve(point(50000, 0), `»${point(50000, 2)}`), 'jumps'],
    'a trip': [governor('fair-share', '', '<actor control="cpu"/><trip trigger="80000"/>»<trip trigger="70000"/>')],
  },
  'target-above-halt': {
    'at the halt': [`»${governor('step-wise', 'trigger="105000"')}`, 'off at 105000'],
    'not below it': [governor('pid', 'target="104999"')],
  },
  'implausible-power': {
    'a budget in microwatts': [
      `»${governor('power-allocator', 'target="75000" sustainable-power="2000000"')}`,
      'the 800 to 4000 mW',
    ],
    'a power that rises': [
      [
        control('cpu', level(0, '', 'power="900"'), `»${level(1, '', 'power="2000"')}`),
        governor('power-allocator', 'target="75000" sustainable-power="1000"'),
      ],
    ],
    'not a budget left to the estimate': [governor('power-allocator', 'target="75000" sustainable-power="0"')],
  },
  'unused-resource': {
    unnamed: [`»${zone('spare')}`],
    'not a load': [
      [
        resource('busy', 'sysfs-ro', '', '/busy'),
        governor('power-allocator', 'target="75000" sustainable-power="1"', '<actor control="cpu" load="busy"/>'),
      ],
    ],
  },
  'unused-control': {
    unvoted: [`»${control('spare')}`],
    'not one that only a governor drives': [
      [control('spare', level(1)), governor('pid', 'target="75000"', '<actor control="spare"/>')],
    ],
  },
  'unused-level': {
    'beyond the halt of a governed control': [
      [
        control('cpu', level(0), level(1), level(2), `»${level(3, value('power-off'))}`),
        governor('pid', 'target="75000"'),
      ],
    ],
  },
});
