import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT, race, row, scratch, THERMANAGER } from './support.js';

const ROUNDS = 31;
/** Three copies of the phone example make a config of some 350 lines, which is usual for a real phone. */
const USUAL_COPIES = 3;

function phoneConfig(copies) {
  const body = /<thermanager>([^]*)<\/thermanager>/.exec(
    readFileSync(join(PROJECT, 'example-configs/phone.xml'), 'utf8'),
  )[1];
  const copy = (_, index) =>
    body.replace(/\b(name|resource|sensor)="([^"]+)"/g, `$1="$2-${index}"`).replaceAll('/sys/', `/sys/${index}/`);
  return `<thermanager>${Array.from({ length: copies }, copy).join('')}</thermanager>`;
}

/** Four zones, four CPUs and a chip with eight temperatures, as in a laptop. */
function laptopFiles() {
  const devices = (count, directory, files) =>
    Array.from({ length: count }, (_, index) =>
      Object.entries(files(index)).map(([name, text]) => [`${directory(index)}/${name}`, text]),
    );
  return Object.fromEntries(
    [
      devices(
        4,
        (index) => `sys/class/thermal/thermal_zone${index}`,
        (index) => ({
          type: `zone${index}`,
          temp: 45000,
          mode: 'enabled',
          policy: 'step_wise',
          trip_point_0_type: 'critical',
          trip_point_0_temp: 105000,
        }),
      ),
      devices(
        4,
        (index) => `sys/devices/system/cpu/cpufreq/policy${index}`,
        (index) => ({
          related_cpus: index,
          scaling_cur_freq: 800000,
          scaling_max_freq: 3000000,
          cpuinfo_min_freq: 400000,
          cpuinfo_max_freq: 3000000,
        }),
      ),
      devices(
        8,
        () => 'sys/class/hwmon/hwmon0',
        (index) => ({
          name: 'coretemp',
          [`temp${index + 1}_input`]: 45000,
          [`temp${index + 1}_label`]: `Core ${index}`,
          [`temp${index + 1}_crit`]: 100000,
        }),
      ),
    ].flat(2),
  );
}

export function startup() {
  const root = scratch({
    ...laptopFiles(),
    'usual.xml': phoneConfig(USUAL_COPIES),
    'large.xml': phoneConfig(USUAL_COPIES * 10),
  });
  const validate = (file) => [...THERMANAGER, 'validate', join(root, file)];
  const commands = [
    [process.execPath, '-e', '0'],
    validate('usual.xml'),
    [...THERMANAGER, 'status', '--root', root],
    validate('large.xml'),
  ];
  const [node, usual, status, large] = race(commands, ROUNDS);
  const ms = (seconds) => `${(seconds * 1000).toFixed(0)} ms`;
  const against = (what, time, baselineName, baseline, limit) =>
    row(
      what,
      `${ms(time)}, ${(time / baseline).toFixed(1)}×`,
      `${baselineName} ${ms(baseline)}`,
      `${limit}×`,
      time <= limit * baseline,
    );
  return [
    against('validate, one config', usual, 'node -e 0', node, 3),
    against('status', status, 'node -e 0', node, 3),
    against('validate, ten times the size', large, 'usual size', usual, 10),
  ];
}
