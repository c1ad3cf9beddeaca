import { chmodSync } from 'node:fs';
import { discover } from '../../src/core/discovery/machine.js';
import { Engine } from '../../src/core/engine/engine.js';
import { planConfig } from '../../src/core/init/plan.js';
import { renderConfig } from '../../src/core/init/render.js';
import { configOf } from './config.js';
import { makeTree } from './files.js';
import { readerOf } from './hardware.js';

/** An empty `pwmN_enable` stands for one that can only be written. */
export function machineTree(files) {
  const tree = makeTree(files);
  for (const [file, text] of Object.entries(files))
    if (/_enable$/.test(file) && text === '') chmodSync(tree.path(file), 0o200);
  return tree;
}

/** What `init` makes of a tree. `changed` is what a daemon's state file has on record. */
export async function init(files, changed = [], prepare = (tree) => tree) {
  const tree = machineTree(files);
  prepare(tree);
  const reader = readerOf(tree);
  const plan = await planConfig(reader, await discover(reader), changed);
  const xml = plan.coolings.length > 0 ? renderConfig(plan) : undefined;
  const config = xml && configOf(xml);
  const governors = plan.coolings.flatMap((cooling) => cooling.governors);
  return {
    tree,
    xml,
    config,
    remarks: [...plan.leftOut, ...plan.notes].join('\n'),
    sensors: [...new Set(governors.flatMap(({ source }) => source.sensors.map(({ title }) => title)))],
    ramps: governors.flatMap(({ from, to }) => (from === undefined ? [] : [[from, to]])),
    limits: governors.flatMap(({ limit }) => limit ?? []),
    outputs: plan.coolings.flatMap(({ controls }) =>
      controls.flatMap(({ outputs }) => outputs.map(({ name }) => name)),
    ),
    values: (name) =>
      config.controlByName.get(name).mitigations.map(({ values }) => Number(values[0].text) || values[0].text),
  };
}

/**
 * Steps a config twice a second. `readingsAt` gives °C by resource, and any other reads 40 °C.
 * Each row has the time and the last value of each output.
 */
export function play(config, seconds, readingsAt) {
  const engine = new Engine(config);
  const written = {};
  return Array.from({ length: seconds * 2 }, (_, step) => {
    const t = step / 2;
    const readings = engine.inputs.map(({ name }) => (readingsAt(t)[name] ?? 40) * 1000);
    for (const { event, resource, value } of engine.step(t, readings)) if (event === 'write') written[resource] = value;
    return { t, ...written };
  });
}
