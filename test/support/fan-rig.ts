import { MODELS } from './drivers/index.js';
import { Machine } from './faults/machine.js';
import { startOn } from './faults/processes.js';
import { pass } from './virtual-daemon.js';

export const pwm = (name, { chip }, channel = 'pwm1', more = '') =>
  `<resource name="${name}" type="pwm" chip="${chip}" channel="${channel}" ${more}/>`;
export const model = (name, settings = {}) => Object.assign(new MODELS[name](), settings);

/** Each of `levels` is a list of `[resource, value]`. Level 1 starts at 60 °C and level 2 at 80 °C. */
function configOf(sensor, resources, ...levels) {
  const values = (pairs) => pairs.map(([name, value]) => `<value resource="${name}">${value}</value>`).join('');
  const vote = (level) => `<mitigation name="fans" level="${level}"/>`;
  const bounds = (level) => (level ? `trigger="${40000 + level * 20000}" clear="${35000 + level * 20000}"` : '');
  return `<thermanager><resources>${sensor.declareSensor('heat', '')}${resources}</resources>
    <control name="fans">${levels.map((pairs, level) => `<mitigation level="${level}">${values(pairs)}</mitigation>`).join('')}</control>
    <configuration sensor="heat">${levels.map((_, level) => `<threshold ${bounds(level)}>${vote(level)}</threshold>`).join('')}</configuration>
  </thermanager>`;
}

export function setUp(device) {
  const sensor = new MODELS.ThermalZone();
  const machine = new Machine([sensor, device]);
  const rig = {
    machine,
    config: (...parts) => configOf(sensor, ...parts),
    written: () => machine.writes.map(({ text }) => text),
    logs: () => rig.run.daemon.logs.join('\n'),
    async start(...parts) {
      rig.run = await startOn(machine, rig.config(...parts));
      await pass(1);
      return rig;
    },
    async warmTo(celsius) {
      sensor.celsius = celsius;
      await pass(3);
    },
  };
  return rig;
}

export const fanAt = (value) => [['fan', value]];
