import { describe, expect, it } from 'vitest';
import { loadSource } from '../../../src/core/lint/load.js';
import { sourceOf } from '../../support/config.js';
import { exampleConfig, findingsIn } from '../../support/lint.js';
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

const FAN = '<actor control="fan"/>';
const point = (at, number) => `<point at="${at}" level="${number}"/>`;
const curve = (attributes = '', top = point(80000, 2)) => governor('curve', attributes, FAN + point(50000, 0) + top);
const on = (sensor, text) => text.replace('sensor="soc"', `sensor="${sensor}"`);
const pid = (attributes, actors = undefined) => governor('pid', attributes, actors);
const fan = (attributes = '', chip = 'nct6798') =>
  resource('fan', 'pwm', `chip="${chip}" channel="pwm1" ${attributes}`);
const duties = (from, to, mark = '', count = 3) =>
  control('fan', `${mark}<levels resource="fan" from="${from}" to="${to}" count="${count}"/>`);
const input = (name, chip, attributes = 'channel="temp1"') => resource(name, 'hwmon', `chip="${chip}" ${attributes}`);
const soc = (attributes) => resource('soc', 'tz', `zone="cpu-thermal" ${attributes}`);
const average = (time) => resource('average', 'smooth', `resource="soc" time="${time}"`);
const gpu = (...words) => resource('gpu', 'command', '', words.map((word) => `<arg>${word}</arg>`).join(''));
const caps = (mark, to, count) =>
  control('cpu', `${mark}<levels resource="cpu" from="1800000" to="${to}" count="${count}"/>`);
const mains = resource('mains', 'sysfs-ro', '', '/sys/class/power_supply/AC/online');
const stalled = resource('stuck', 'stalled', 'resource="fan"');
const fallback = (votes) => `<threshold>${votes}</threshold>`;
const allocator = (attributes) => governor('power-allocator', `target="80000" sustainable-power="2000" ${attributes}`);
const cap = (attributes) => resource('cpu', 'cpufreq', attributes, '/sys/devices/system/cpu/cpufreq/policy0');
const blower = (levels = 'from="60"') => [
  resource('blower', 'pwm', 'chip="nct6798" channel="pwm2"'),
  control('blower', `<levels resource="blower" ${levels} to="255" count="4"/>`),
];
const blow = (attributes) => pid(`target="70000" ${attributes}`, '<actor control="blower"/>');

testRules({
  'weak-cooling': {
    'a cap that hardly moves': [[caps('»', 1700000, 5), pid('target="70000"')], 'only 6% off 1800000'],
    'not a turbo switch': [[caps('', 1799000, 2), pid('target="70000"')]],
    'duties in percent': [[fan(), duties(30, 100, '»'), curve()], 'no further than 100 (39%) from 80000 (80 °C) on'],
    'a curve that ends too low': [
      [duties(40, 100, '»', 9), curve('', `»${point(80000, 2)}`)],
      'off at 105000 (105 °C)',
    ],
    'on and off, of several levels': [
      [duties(40, 100, '»'), `»${governor('bang-bang', 'trigger="60000" clear="50000"', FAN)}`],
    ],
    'a proportional gain that runs out': [[duties(40, 100, '»', 9), `»${pid('target="90000" kp="3" ki="0"', FAN)}`]],
    'levels that are all alike': [[duties(100, 100, '»'), curve()], 'Every level of "fan" writes that'],
    'though a stall would ask for the rest': [
      [stalled, duties(40, 100, '»'), curve('', `»${point(80000, 1)}`), ladder('stuck', step(1, 0, vote(2, 'fan')))],
    ],
    'not where 100 is full speed': [curve()],
    'not a fan that is kept a little quieter': [[fan(), duties(60, 200), curve()]],
    'not when a threshold asks for the rest': [[curve('', point(80000, 1)), step(90000, 85000, vote(2, 'fan'))]],
    'not a drive that asks for a part': [[input('ssd', 'nvme'), curve(), on('ssd', curve('', point(60000, 1)))]],
    'not a quiet profile': [[mains, curve('when="mains" is="1"'), curve('when="mains" is="0"', point(80000, 1))]],
    'not a fan that its firmware takes over': [
      [
        fan(),
        control('fan', level(0, value('fan', 0)), level(1, value('fan', 60)), level(2, value('fan', 'auto'))),
        curve(),
      ],
    ],
    'not a table of frequencies': [step(75000, 70000)],
    'not an unknown chip that counts steps': [[fan('', 'yeeloong'), duties(0, 2), curve()]],
  },
  'never-eases': {
    'a wide hysteresis': [`»${curve('hysteresis="40000"')}`, 'still there at 25000 (25 °C)'],
    "a governor's clear in degrees": [`»${governor('step-wise', 'trigger="70000" clear="65"')}`],
    'a clear in a cold room': [`»${step(70000, 20000, vote(2, 'fan'))}`],
    'only the voter at fault': [[curve(), `»${governor('bang-bang', 'trigger="70000" clear="6500"', FAN)}`]],
    'a fall in minutes': [`»${duties(40, 100, '', 11).replace('>', ' fall="2min">')}`, 'takes 18 min'],
    'not a curve that starts in the room': [governor('curve', '', FAN + point(22000, 0) + point(34000, 2))],
    'not what never-resets reports': [step(70000, undefined, vote(2, 'fan'))],
    'not an allocator that switches off': [allocator('switch-on="70000"')],
  },
  'full-when-cool': {
    'levels that are all fast': [[fan(), duties(240, 255, '»'), curve()], '240 (94%)'],
    'not a fan that idles fast': [[fan(), duties(180, 255), curve()]],
    'a low target': [`»${pid('target="30000"', FAN)}`, 'reads 35000 (35 °C)'],
    'a default at the top': [ladder('soc', `»${fallback(vote(2, 'fan'))}`, step(70000, 65000, vote(2, 'fan')))],
    'a step that is never left': [governor('stairs', '', `${FAN}»<step level="2" trigger="78000" clear="7200"/>`)],
    'not coolant at 30 °C': [[input('water', 'd5next'), on('water', pid('target="30000"', FAN))]],
    'not a speed that a when picks': [
      [mains, ladder('soc', fallback(vote(2, 'fan'))).replace('>', ' when="mains" is="1">')],
    ],
    'not a target in the wrong unit': [pid('target="75"', FAN)],
  },
  'late-cooling': {
    'just under the halt': [`»${pid('target="103000"')}`, 'powers off at 105000'],
    "a processor's target on a drive": [
      [input('ssd', 'nvme'), `»${on('ssd', pid('target="85000"'))}`],
      'a flash drive',
    ],
    "not a drive's controller": [[input('ssd', 'nvme', 'label="Sensor 2"'), on('ssd', pid('target="85000"'))]],
    'not a last resort': [step(104000, 100000, vote(2))],
  },
  'slow-cooling': {
    'an average in minutes': [[`»${average('8min')}`, on('average', curve())], '8 min later'],
    'a long interval': [`»${soc('interval="1min"')}`],
    'a long period': [`»${pid('target="80000" period="1min"')}`],
    'a long grace': [`»${pid('target="80000" grace="10min"')}`],
    'gains for each millidegree': [`»${pid('target="80000" kp="0.003" ki="0.0005"')}`, 'at 90000 (90 °C)'],
    "an allocator's gains": [`»${allocator('switch-on="70000" k-po="0" k-i="0"').replace('2000', '4000')}`],
    'a delay in milliseconds': [`»${resource('power-off', 'halt', 'delay="10000"')}`, '2.8 h'],
    'a wide deadband': [[`»${resource('calm', 'deadband', 'resource="soc" size="20000"')}`, on('calm', curve())]],
    'not beside a quick voter': [[average('8min'), on('average', curve()), step(85000, 80000, vote(2, 'fan'))]],
    'not a disk that may sleep': [[input('bay', 'drivetemp', 'channel="temp1" interval="1h"'), on('bay', curve())]],
    'not gentle gains': [pid('target="80000" kp="1" ki="0.02"')],
  },
  hunting: {
    'a hysteresis in degrees': [`»${curve('hysteresis="3"')}`, '0.003 °C'],
    'a clear that is degrees less': [`»${step(75000, 74995)}`],
    'gains times 1000': [`»${pid('target="80000" kp="3000"')}`],
    'not none at all': [curve('hysteresis="0"')],
  },
  'lost-when-cool': {
    'a high min': [`»${soc('min="50000"')}`, 'below 50000 (50 °C)'],
    'a max in degrees': [`»${soc('max="120"')}`],
    'not a min under the room': [soc('min="15000"')],
    'not a speed': [[input('rpm', 'it87', 'channel="fan1" min="300"'), ladder('rpm', step(2000, 1500))]],
  },
  'not-a-temperature': {
    'a tachometer': [
      [`»${input('rpm', 'it87', 'channel="fan1"')}`, ladder('rpm', step(50000, 45000))],
      "a fan's speed",
    ],
    "a union's member": [
      [
        `»${input('volts', 'it87', 'channel="in1"')}`,
        resource('all', 'union', '', members('soc', 'volts')),
        on('all', curve()),
      ],
    ],
    'the fan itself': [[`»${fan()}`, `»${on('fan', curve())}`]],
    'a limit': [`»${resource('soc', 'sysfs-ro', '', '/sys/class/hwmon/hwmon1/temp1_crit')}`],
    'a stall above 1': [[stalled, ladder('stuck', `»${step(2, 1)}`)], 'never reached'],
    'not speeds': [[input('rpm', 'it87', 'channel="fan1"'), ladder('rpm', step(2000, 1500))]],
  },
  'out-of-scale': {
    'a weight in percent': [
      [`»${resource('skin', 'linear', '', '<resource name="soc" weight="60"/>')}`, on('skin', curve())],
      'at least 1200000 at 20 °C',
    ],
    'degrees under millidegrees': [
      [`»${resource('skin', 'linear', '', '<resource name="soc" weight="0.001"/>')}`, on('skin', curve())],
    ],
    'a scale too many': [
      [`»${resource('inlet', 'command', 'scale="1000"', '<arg>/bin/temp</arg>')}`, ladder('inlet', step(40, 35))],
    ],
    'no scale on a tool that prints degrees': [
      [`»${gpu('nvidia-smi', '--query-gpu=temperature.gpu')}`, on('gpu', curve())],
      'at most 125 at 125 °C',
    ],
    'the same in a shell': [[`»${gpu('sh', '-c', 'vcgencmd measure_temp | cut -c6-')}`, on('gpu', curve())]],
    'not a shell that converts': [[gpu('sh', '-c', "sensors | awk '/temp1/ {print $2 * 1e3}'"), on('gpu', curve())]],
    'not a shell that drops the point': [[gpu('sh', '-c', 'sensors -u | grep temp1 | tr -d .'), on('gpu', curve())]],
    'not an unknown program': [[gpu('/bin/gpu-temp'), on('gpu', curve())]],
    'not a conversion': [
      [resource('skin', 'linear', '', '<resource name="soc" weight="0.001"/>'), ladder('skin', step(70, 65))],
    ],
  },
  'impossible-selector': {
    'a directory': [`»${input('soc', 'hwmon2')}`, "a directory's name"],
    "lm-sensors' name": [`»${fan('', 'nct6798-isa-0290')}`, 'chip="nct6798"'],
    "a module's name": [`»${fan('', 'thinkpad_acpi')}`, 'chip="thinkpad"'],
    'a chip without fans': [`»${fan('', 'k10temp')}`],
    'a channel as a label': [`»${input('soc', 'k10temp', 'label="temp1"')}`, 'channel="temp1"'],
    'a duty as an input': [`»${input('duty', 'it87', 'channel="pwm1"')}`],
    "a cooling device's directory": [`»${resource('idle', 'cooling-device', 'device="cooling_device3"')}`],
    'a constraint': [`»${resource('limit', 'powercap', 'constraint="PL1"', '/sys/class/powercap/intel-rapl:0')}`],
    'a wildcard': [`»${resource('any', 'sysfs-ro', '', '/sys/class/hwmon/hwmon*/temp1_input')}`],
    'not a name with a dash, as older kernels have': [input('soc', 'cpu-thermal')],
  },
  'idle-condition': {
    'a third state of the mains': [[mains, `»${curve('when="mains" is="2"')}`]],
    'a temperature': [`»${curve('when="soc" is="60000"')}`],
    'not a profile': [[resource('profile', 'sysfs-ro', '', '/run/profile'), curve('when="profile" is="2"')]],
  },
  'unwatched-fan': {
    'only on the mains': [[mains, ...blower(), `»${blow('when="mains" is="1"')}`], 'drops to 60 (24%)'],
    'released on a loss': [[...blower(), `»${blow('on-loss="release"')}`]],
    'not with both values': [[mains, ...blower(), blow('when="mains" is="1"'), blow('when="mains" is="0"')]],
    'not when the firmware takes over': [[mains, ...blower('off="auto" from="140"'), blow('when="mains" is="1"')]],
  },
  'halt-comes-first': {
    'a throttle that lands on a halt': [
      [
        control('gpu', level(1, value('cpu', 600000)), level(2, value('power-off'))),
        ladder('soc', step(66000, 64000, `»${vote(2, 'gpu')}`)),
        `»${step(67000, 66000)}`,
      ],
      'reaches 66000 (66 °C), level 2 of "gpu" powers the machine off',
    ],
    'the last throttle, under the same halt': [
      [
        control('gpu', level(1, value('cpu', 600000)), level(2, value('power-off'))),
        ladder('soc', step(86000, 84000, `»${vote(2, 'gpu')}`), `»${step(100000, 95000, vote(2, 'gpu'))}`),
      ],
      'still expects it to run at 100000',
    ],
    "a union's halt": [
      [
        resource('all', 'union', '', members('soc')),
        ladder('all', step(82000, 80000, `»${vote(1, 'shutdown')}`)),
        `»${step(90000, 85000)}`,
      ],
    ],
    'not a second halt': [step(110000, 100000, vote(2) + vote(1, 'shutdown'))],
    'not peaks above a halt on the average': [
      [average('10s'), ladder('average', step(90000, 85000, vote(1, 'shutdown'))), step(95000, 90000)],
    ],
  },
  'logged-halt': {
    'by its name': [`»${resource('power-off', 'echo')}`, 'reaches 105000 (105 °C)'],
    'by its delay': [[`»${resource('end', 'echo', 'delay="5"')}`, control('shutdown', level(1, value('end')))]],
    'not beside a real one': [
      [resource('halt', 'echo'), control('shutdown', level(1, value('halt') + value('power-off')))],
    ],
    'not a warning': [[resource('shutdown-soon', 'echo'), control('shutdown', level(1, value('shutdown-soon')))]],
  },
  'unsafe-exit': {
    'a fan at 0': [[`»${fan('on-exit="0"')}`, duties(60, 255)], 'left stopped'],
    'a mode for a duty': [[`»${fan('on-exit="2"')}`, duties(60, 255)], '2 (1%)'],
    'a slow fan that is kept': [[`»${fan('on-exit="keep"')}`, duties(60, 255)]],
    'through a union': [`»${resource('fans', 'union', 'on-exit="0"', members('fan'))}`],
    'a cooling device': [[`»${resource('fan', 'cooling-device', 'device="pwm-fan" on-exit="0"')}`, duties(0, 4)]],
    'the hardest cap': [`»${cap('on-exit="600000"')}`],
    'not a mild cap': [cap('on-exit="1200000"')],
    'not a fan at 60%': [[fan('on-exit="150"'), duties(60, 255)]],
  },
});

describe('the rules of validate alone', () => {
  it('are left out when a config is loaded', async () => {
    const xml = exampleConfig([fan('on-exit="0"'), duties(30, 100), curve()].join('\n'));
    const codesOf = (findings) => findings.filter(({ severity }) => severity !== 'note').map(({ code }) => code);
    expect(codesOf(await findingsIn(xml)).sort()).toEqual(['unsafe-exit', 'weak-cooling']);
    expect(codesOf(loadSource(sourceOf(xml)).findings)).toEqual(['unsafe-exit']);
  });

  it('say when a config is too large to sweep', async () => {
    const points = Array.from({ length: 5000 }, (_, index) => point(40000 + 10 * index, 1));
    const findings = await findingsIn(exampleConfig(governor('curve', '', FAN + points.join(''))));
    expect(findings.find(({ code }) => code === 'not-swept').message).toContain('"soc"');
  });
});
