import { readResource } from '../../config/read-resource.js';
import { resourcesBehind } from '../../config/resources.js';
import type { Config, Configuration, Control, Governor, Resource, Watcher } from '../../config/types.js';
import { readOnlyFile } from '../../devices/kinds/sysfs-ro.js';
import { Engine } from '../../engine/engine.js';
import { valuesOf } from '../analysis/controls.js';
import { perName } from '../analysis/memo.js';
import { engineUnits } from './stops.js';
import { controlsNamedBy } from './subjects.js';

/** XML cannot hold this character, so no name in a config starts with it. */
const PROBE = '\0';

/** In percent for each °C and second: the smallest excess is enough within one long step. */
const STAND_IN_GAIN = 1000;

/** The resources that a control's writes pass through. */
export const resourcesOfControl = perName((config, name): Resource[] => {
  const control = config.controlByName.get(name);
  const written = new Set(control && valuesOf(control).map(({ resource }) => resource));
  return [...new Set([...written].flatMap((resource) => resourcesBehind(config, resource)))];
});

/** Stands in for a sensor, so that averages, deadbands, bounds and failed members play no part. */
const probeFor = perName((config, sensor): Resource => {
  const attributes = { name: PROBE + sensor, type: readOnlyFile.type, min: '-Infinity' };
  return { ...readResource({ ...config.root, attributes }), unit: engineUnits(config).get(sensor)?.unit };
});

/** The sensor that an input of a bench stands in for. */
export function sensorOfProbe({ name }: Resource): string {
  return name.slice(PROBE.length);
}

export interface BenchOptions {
  /** In seconds: replaces each governor's own. */
  period?: number;
  /** Levels that are voted throughout, by control. */
  floors?: ReadonlyMap<string, number>;
}

/** The real engine with only these voters, all of them on, and what they drive. Its controls fall at once. */
export function benchFor(config: Config, watchers: Watcher[], { period, floors }: BenchOptions = {}): Engine {
  const names = new Set([...watchers.flatMap(controlsNamedBy), ...(floors?.keys() ?? [])]);
  const controls = [...names]
    .flatMap((name) => config.controlByName.get(name) ?? [])
    .sort((a, b) => a.element.start - b.element.start)
    .map((control): Control => ({ ...control, hold: 0, fall: 0 }));
  const resources = [
    ...controls.flatMap(({ name }) => resourcesOfControl(config, name)),
    ...watchers.map(({ sensor }) => probeFor(config, sensor)),
  ];
  const configurations: Configuration[] = floors?.size ? [standingVotes(config, floors)] : [];
  const governors: Governor[] = [];
  for (const watcher of watchers) {
    const onProbe = { sensor: PROBE + watcher.sensor, when: undefined };
    if (watcher.type === 'thresholds') {
      configurations.push({ ...watcher, ...onProbe });
    } else {
      const actors = watcher.actors.map((actor) => ({ ...actor, load: undefined }));
      governors.push(withoutLearning({ ...watcher, ...onProbe, actors, period: period ?? watcher.period }));
    }
  }
  return new Engine({
    ...config,
    resources,
    controls,
    resourceByName: new Map(resources.map((resource) => [resource.name, resource])),
    controlByName: new Map(controls.map((control) => [control.name, control])),
    configurations,
    governors,
  });
}

/**
 * A bench has no device to learn from. On a reading that stays put, an adaptive governor ends where a PID does: at
 * level 0 under its limit, and at the last level of every actor over it.
 */
function withoutLearning(governor: Governor): Governor {
  if (governor.type !== 'adaptive') return governor;
  const actors = governor.actors.map((actor) => ({ ...actor, weight: 1 }));
  return { ...governor, type: 'pid', actors, kp: 0, ki: STAND_IN_GAIN };
}

/** With nothing behind its sensor, a configuration stays at its default threshold. */
function standingVotes({ root: element }: Config, levels: ReadonlyMap<string, number>): Configuration {
  const votes = [...levels].map(([control, level]) => ({ element, control, level }));
  const thresholds = [{ element, isDefault: true, trigger: 0, votes }];
  return { element, type: 'thresholds', sensor: PROBE, onLoss: 'hold', grace: 0, thresholds };
}
