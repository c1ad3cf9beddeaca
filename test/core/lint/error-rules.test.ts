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

const allocator = (attributes, actor = '<actor control="cpu"/>') =>
  governor('power-allocator', `target="75000" sustainable-power="2000" ${attributes}`, actor);

testRules({
  'unknown-sensor': {
    'of a configuration': [`»${ladder('sco', step(75000, 70000))}`, 'There is no resource "sco"'],
    'of a governor': [
      '»<governor sensor="socs" type="pid" target="75000"><actor control="cpu"/></governor>',
      'Did you mean "soc"?',
    ],
    'named like a property of every object': [`»${ladder('constructor')}`, '"constructor"'],
    'not when declared later': [[ladder('__proto__'), resource('__proto__', 'tz', '', '/z')]],
  },
  'unknown-control': {
    'of a vote': [step(75000, 70000, `»${vote(1, 'cpus')}`), 'Did you mean "cpu"?'],
    'of an actor': [governor('pid', 'target="75000"', '»<actor control="fans"/>'), 'Did you mean "fan"?'],
  },
  cycle: {
    'through a union': [
      [`»${resource('a', 'union', '', members('b'))}`, resource('b', 'alias', 'resource="a"')],
      'a -> b -> a',
    ],
    'not for two ways to one resource': [
      [resource('a', 'alias', 'resource="soc"'), resource('b', 'union', '', members('a', 'soc'))],
    ],
  },
  'unknown-resource': {
    'in each value': [
      control('cpu', level(0, `»${value('cpus', 1)}`), level(1, `»${value('cpus', 2)}`)),
      'Did you mean "cpu"?',
    ],
    'in a member': [
      resource('all', 'union', '', `${members('soc')}»${members('gone')}`),
      'the union "all" goes without it',
    ],
    'in an alias': [`»${resource('die', 'alias', 'resource="gone"')}`, '"die" stands for nothing'],
    'once for <levels>': [control('fan', '»<levels resource="fans" from="0" to="9" count="10"/>')],
    'in a load': [allocator('', '»<actor control="cpu" load="busy"/>'), 'fully loaded'],
    'naming the outputs that nothing writes': [
      control('cpu', level(1, `»${value('cluster1', 1)}`)),
      'Nothing writes to "cpu".',
    ],
  },
  'unknown-level': {
    'of a vote': [step(75000, 70000, `»${vote(3)}`), 'It defines 0 to 2.'],
    'of a curve': [
      governor('curve', '', '<actor control="fan"/><point at="50000" level="0"/>»<point at="80000" level="7"/>'),
      'no level 7',
    ],
    'not for level 0': [step(75000, 70000, vote('off', 'shutdown') + vote(0, 'shutdown'))],
    'not for another spelling of a level': [step(75000, 70000, vote('0x2'))],
    'not for an unknown control': [step(75000, 70000, vote(3, 'gone'))],
  },
  'duplicate-level': {
    '"off" and 0': [control('cpu', level('off'), `»${level(0)}`, `»${level('0x0')}`), 'already defines level 0'],
    'once for <levels>': [control('fan', level(0), level(1), '»<levels resource="fan" from="0" to="9" count="3"/>')],
  },
  'clear-above-trigger': {
    'of a threshold': [`»${step(70000, 70001)}`],
    'without a trigger': ['»<threshold clear="5"/>', 'missing trigger'],
    'of a governor': [`»${governor('bang-bang', 'trigger="60000" clear="65000"')}`],
    'of a trip': [governor('fair-share', '', '<actor control="cpu"/>»<trip trigger="60000" clear="65000"/>')],
    'not when equal': [step(70000, 70000)],
  },
  'unknown-type': {
    'with the nearest': [`»${resource('x', 'cpufrq', '', '/x')}`, 'Did you mean "cpufreq"?'],
    'with the choices': [`»${resource('x', 'thermometer')}`, 'sysfs, sysfs-ro, tz'],
  },
  'duplicate-name': {
    'a copy': [[resource('x', 'echo'), `»${resource('x', 'echo')}`], 'Remove this copy.'],
    'of a control': [[control('x'), `»${control('x', level(1))}`], 'The two differ'],
    'of an actor': [governor('pid', 'target="75000"', '<actor control="cpu"/>»<actor control="cpu" weight="2"/>')],
    'not across resources and controls': [[resource('x', 'echo'), control('x')]],
  },
  'invalid-number': {
    'a letter for a digit': [`»${step('7O000', 0)}`, 'is read as 7. Did you mean 70000?'],
    'a fraction': [`»${step(80, '75.5')}`, 'is read as 75'],
    'nothing at all': [`»${step('', 0)}`, 'is read as 0'],
    'an 8 in an octal number': [`»${step('080000', 0)}`, 'leading zero'],
    'a level in capitals': [step(75000, 70000, `»${vote('OFF')}`), 'lower case'],
    'a delay with a unit': [`»${resource('power-off', 'halt', 'delay="5s"')}`, 'whole seconds'],
    'a size': [`»${resource('x', 'deadband', 'resource="soc" size="0.5"')}`],
    'not for hex or spaces': [step('0x124F8', ' 70000 ')],
  },
  'unreadable-sensor': {
    'an echo': [[resource('log', 'echo'), `»${ladder('log')}`], 'of type echo'],
    'a union of nothing': [[resource('all', 'union', '', members('gone')), `»${ladder('all')}`]],
    'a sum with a term missing': [[resource('sum', 'linear', '', members('soc', 'gone')), `»${ladder('sum')}`]],
    'part of a union': [
      [resource('all', 'union', '', members('soc', 'power-off')), `»${ladder('all')}`],
      'Part of "all"',
    ],
    'a load': [allocator('', '»<actor control="cpu" load="power-off"/>')],
    'not a union that lacks one member': [[resource('all', 'union', '', members('soc', 'gone')), ladder('all')]],
  },
  'read-only-write': {
    'to a zone': [control('x', level(1, `»${value('soc', 1)}`)), 'of type tz'],
    'through a union': [
      [resource('all', 'union', '', members('cpu', 'soc')), control('x', level(1, `»${value('all', 1)}`))],
      '"soc", behind "all"',
    ],
    'to a smooth': [
      [resource('slow', 'smooth', 'resource="cpu" time="1s"'), control('x', level(1, `»${value('slow', 1)}`))],
    ],
  },
  'min-above-max': {
    swapped: [`»${resource('x', 'tz', 'zone="x" min="1" max="0"')}`],
    'not for one bound': [resource('x', 'tz', 'zone="x" max="-5"')],
  },
  'invalid-value': {
    'a duty above 255': [
      control('fan', level(0, value('fan', 255)), level(1, `»${value('fan', 256)}`)),
      'from 0 to 255',
    ],
    'an empty frequency': [control('cpu', level(1, `»${value('cpu')}`))],
    'a negative state': [
      [resource('fan', 'cooling-device', 'device="Fan"'), control('fan', level(1, `»${value('fan', -1)}`))],
    ],
    'in a classic file': [
      [
        resource('cpu', 'sysfs', '', '/cpufreq/scaling_max_freq'),
        control('cpu', level(1, `»${value('cpu', '1,200,000')}`)),
      ],
    ],
    'a misspelt on-exit of a fan': [
      `»${resource('fan', 'pwm', 'chip="x" channel="pwm1" on-exit="restor"')}`,
      'on-exit="restore"',
    ],
    'a misspelt on-exit of any file': [`»${resource('x', 'sysfs', 'on-exit="Keep"', '/x')}`, 'on-exit="keep"'],
    'not text for any other file': [
      [resource('x', 'sysfs', 'on-exit="Y"', '/cpu_max_freq'), control('x', level(1, value('x', '4:1382400')))],
    ],
  },
  'missing-power': {
    'of <levels>': [allocator('', '»<actor control="fan"/>'), 'levels 0, 1 and 2'],
    'of a level 0 that is not defined': [
      [control('cpu', level(1, '', 'power="5"')), allocator('', '»<actor control="cpu"/>')],
      'level 0',
    ],
    'not of a level that halts': [
      [control('cpu', level(0, '', 'power="9"'), level(1, value('power-off'))), allocator('')],
    ],
    'not for other governors': [governor('pid', 'target="75000"', '<actor control="fan"/>')],
  },
  'switch-on-above-target': {
    equal: [`»${allocator('switch-on="75000"')}`],
    'not when absent': [allocator('')],
  },
  'octal-number': {
    'a trigger': [`»${step('075', 50)}`, 'is read as 61. Write 75.'],
    'a target': [`»${governor('pid', 'target="075000"')}`],
    'a frequency': [control('cpu', level(1, `»${value('cpu', '0600000')}`))],
    'not when the value is the same': [step(75000, '00', vote('01'))],
  },
  'relative-path': {
    'of a file': [`»${resource('x', 'sysfs', '', 'devices/x')}`],
    'not of an intent': [resource('x', 'intent', '', 'com.example.HOT')],
  },
  'unknown-element': {
    'in the root': ['»<contol name="x"/>', 'Did you mean "control"?'],
    'inside a value': [control('x', level(1, value('cpu', '»<b>1</b>')))],
    'a member of something that has none': [
      resource('x', 'alias', 'resource="soc"', `»${members('cpu')}`),
      'It belongs in',
    ],
    'not inside a resource of unknown type': [resource('x', 'unoin', '', members('cpu'))],
  },
  'unknown-attribute': {
    misspelt: [`»<threshold trigger="75000" claer="70000"/>`, 'Did you mean "clear"?'],
    'of another type': [`»${resource('x', 'echo', 'delay="5"')}`, '<resource type="echo">'],
    'of another governor': [`»${governor('pid', 'target="75000" k-i="1"')}`, 'Did you mean "ki"?'],
    'a weight in a union': [resource('x', 'union', '', '»<resource name="soc" weight="2"/>')],
    'not a remark': [resource('x', 'echo', 'comment="for debugging" xml:lang="en"')],
  },
});
