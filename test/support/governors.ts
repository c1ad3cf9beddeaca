import { Engine } from '../../src/core/engine/engine.js';
import { configOf } from './config.js';

/** A control whose levels 0 to `count - 1` write to an echo. `powers` gives each a power instead. */
export function controlXml(name, { count = 6, powers = undefined } = {}) {
  const levels = (powers ?? new Array(count).fill(undefined)).map(
    (power, level) =>
      `<mitigation level="${level}"${power ? ` power="${power}"` : ''}><value resource="log">${level}</value></mitigation>`,
  );
  return `<control name="${name}">${levels.join('')}</control>`;
}

/** An engine with the sensor `soc`, the readable `load`, the echo `log` and the halt `off`. */
export function governed(xml, unit = 'mC') {
  const engine = new Engine(
    configOf(`<resources>
      <resource name="soc" type="sysfs-ro" unit="${unit}">/soc</resource>
      <resource name="load" type="sysfs-ro">/load</resource>
      <resource name="log" type="echo"/>
      <resource name="off" type="halt"/>
    </resources>${xml}`),
  );
  const rig = {
    engine,
    t: 0,
    events: [],
    /** One step, a second after the last. Gives the level of each control. */
    step(soc, load = NaN) {
      const readings = engine.inputs.map(({ name }) => (name === 'soc' ? soc : load));
      rig.events.push(...engine.step(rig.t++, readings));
      return engine.controls.map(({ level }) => level);
    },
    /** The level of the first control after each reading. */
    levels: (readings) => readings.map((reading) => rig.step(reading)[0]),
    reloadedAs(next) {
      const heir = governed(next, unit);
      heir.engine.adopt(engine);
      heir.t = rig.t;
      return heir;
    },
  };
  return rig;
}

export const repeated = (count, ...values) => new Array(count).fill(values).flat();
