import { Engine } from '../../src/core/engine/engine.js';
import { importConfig } from '../../src/core/import/import.js';
import { RealSysfs } from '../../src/core/system/linux/real-sysfs.js';
import { configOf, sourceOf } from './config.js';
import { makeTree } from './files.js';

/** The files of a chip at a hardware path under /sys/devices, with its links. */
export function chipFiles(number, name, hardware, files) {
  const directory = `/sys/devices/${hardware}/hwmon/hwmon${number}`;
  return {
    ...Object.fromEntries(Object.entries({ name, ...files }).map(([file, text]) => [`${directory}/${file}`, text])),
    [`${directory}/device`]: { link: '../..' },
    [`/sys/class/hwmon/hwmon${number}`]: { link: `../../devices/${hardware}/hwmon/hwmon${number}` },
  };
}

export const machineWith = (files = {}) => new RealSysfs(makeTree(files).root);

/** `said` has the notices as `LINE: text`, one a line. */
export function imported(text, sysfs = machineWith()) {
  const result = importConfig(sourceOf(text, 'old.conf'), sysfs);
  return { ...result, said: result.notices.map(({ line, text }) => `${line}: ${text}`).join('\n') };
}

/**
 * Runs a config in the engine. Returns a function that holds readings for some seconds, and gives the last value that
 * each output got. `readingOf` gets each input's resource.
 */
export function runnerFor(xml) {
  const config = configOf(xml);
  const engine = new Engine(config);
  const written = {};
  let t = 0;
  return (readingOf, seconds = 1) => {
    const readings = engine.inputs.map(({ name }) => readingOf(config.resourceByName.get(name)));
    for (const end = t + seconds; t < end; t++) {
      for (const { event, resource, value } of engine.step(t, readings))
        if (event === 'write') written[resource] = value;
    }
    return written;
  };
}
