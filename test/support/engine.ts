import { Engine } from '../../src/core/engine/engine.js';
import { configOf } from './config.js';

/** Returns `step(t, { name: reading })`, which keeps earlier readings and gives the events in short words. */
export function stepperFor(xml) {
  const engine = new Engine(configOf(xml));
  const latest = {};
  const step = (t, readings = {}) => {
    Object.assign(latest, readings);
    return engine
      .step(
        t,
        engine.inputs.map(({ name }) => latest[name] ?? NaN),
      )
      .map(inShort);
  };
  return Object.assign(step, { engine });
}

function inShort(event) {
  if (event.event === 'level') return `${event.control}:${event.to}`;
  return event.event === 'write' ? `${event.resource}=${event.value}` : event.event;
}

export const sensors = (...names) =>
  `<resources>${names.map((name) => `<resource name="${name}" type="sysfs-ro">/${name}</resource>`).join('')}</resources>`;

/** A control with levels 0 to `highest` that write nothing. */
export const bareControl = (name, highest) =>
  `<control name="${name}">${Array.from({ length: highest + 1 }, (_, level) => `<mitigation level="${level}"/>`).join('')}</control>`;

/** Each threshold is `[trigger, clear, { control: level }]`, with `null` for an attribute that is left out. */
export function configuration(sensor, ...thresholds) {
  const attribute = (name, value) => (value === null ? '' : ` ${name}="${value}"`);
  const elements = thresholds.map(([trigger, clear, votes]) => {
    const mitigations = Object.entries(votes).map(([name, level]) => `<mitigation name="${name}" level="${level}"/>`);
    return `<threshold${attribute('trigger', trigger)}${attribute('clear', clear)}>${mitigations.join('')}</threshold>`;
  });
  return `<configuration sensor="${sensor}">${elements.join('')}</configuration>`;
}
