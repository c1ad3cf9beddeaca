import { timeConstants } from './network.js';
import { AMBIENT, joins, type Plant, type PlantFan, type PlantSource, withSlowSensor } from './types.js';

/** A quicker node would make every run crawl, and no poll could see it. */
export const SHORTEST_TIME_CONSTANT = 0.01;

/** What the schema cannot say. Each fault starts with its place. */
export function plantFaults(plant: Plant): string[] {
  const own = [...versionFaults(plant), ...partFaults(plant)];
  if (own.length > 0 || !plant.evidence?.slowSensor) return own;
  return partFaults(withSlowSensor(plant)).map(
    (fault) => `evidence.slowSensor does not suit the plant. Change it to match, or remove it. With it, ${fault}`,
  );
}

function versionFaults({ version, sensors, sources, evidence }: Plant): string[] {
  if (version > 1) return [];
  return [
    ...sensors.flatMap(({ lag }, index) => (lag === undefined ? [] : `sensors[${index}].lag`)),
    ...sources.flatMap(({ leakage }, index) => (leakage ? `sources[${index}].leakage` : [])),
    ...(evidence ? ['evidence'] : []),
  ].map((place) => `${place} needs "version": 2.`);
}

function partFaults(plant: Plant): string[] {
  const references = [...nameFaults(plant), ...referenceFaults(plant)];
  if (references.length > 0) return references;
  return [
    ...networkFaults(plant),
    ...fanFaults(plant),
    ...(plant.fans ?? []).flatMap(dutyFaults),
    ...plant.sources.flatMap(sourceFaults),
  ];
}

function nameFaults({ nodes, sensors, sources, fans = [] }: Plant): string[] {
  const groups = {
    nodes: [{ name: AMBIENT }, ...nodes],
    sensors,
    'sources and fans': [...sources, ...fans],
  };
  return Object.entries(groups).flatMap(([place, items]) =>
    items
      .filter(({ name }, index) => items.findIndex((other) => other.name === name) < index)
      .map(({ name }) => `${place}: the name "${name}" is taken.`),
  );
}

function referenceFaults({ nodes, links, sensors, sources, fans = [] }: Plant): string[] {
  const names = nodes.map(({ name }) => name);
  const sensorNames = sensors.map(({ name }) => name);
  const check = (place: string, name: string, choices: string[], kind = 'node') =>
    choices.includes(name) ? [] : `${place} names no ${kind}: "${name}" is not one of ${choices.join(', ')}.`;
  return [
    ...links.flatMap(({ from }, index) => check(`links[${index}].from`, from, [...names, AMBIENT])),
    ...links.flatMap(({ to }, index) => check(`links[${index}].to`, to, [...names, AMBIENT])),
    ...sensors.flatMap(({ node }, index) => check(`sensors[${index}].node`, node, names)),
    ...sources.flatMap(({ node }, index) => check(`sources[${index}].node`, node, names)),
    ...fans.flatMap(({ firmware }, index) =>
      firmware ? check(`fans[${index}].firmware.sensor`, firmware.sensor, sensorNames, 'sensor') : [],
    ),
  ];
}

function networkFaults(plant: Plant): string[] {
  const cooled = new Set([AMBIENT]);
  for (const name of cooled) {
    for (const { from, to } of plant.links) if (from === name || to === name) cooled.add(from).add(to);
  }
  const seconds = timeConstants(plant);
  return plant.nodes.flatMap(({ name }, index) => {
    if (!cooled.has(name)) return `nodes[${index}] ("${name}") has no chain of links to "${AMBIENT}".`;
    if (seconds[index]! >= SHORTEST_TIME_CONSTANT) return [];
    return `nodes[${index}] ("${name}") settles in under ${SHORTEST_TIME_CONSTANT} s. Merge it with its neighbour, or raise its capacity.`;
  });
}

function fanFaults({ links, fans = [] }: Plant): string[] {
  return fans.flatMap((fan, index) => {
    const link = links.find((each) => joins(each, fan));
    if (!link) return `fans[${index}] needs a link between "${fan.from}" and "${fan.to}".`;
    if (fans.findIndex((other) => joins(other, fan)) < index) return `fans[${index}] shares its link with another fan.`;
    return fan.resistance > link.resistance ? `fans[${index}].resistance is above its link's, ${link.resistance}.` : [];
  });
}

function dutyFaults({ duty, firmware, stopDuty = 0, startDuty = stopDuty }: PlantFan, index: number): string[] {
  const place = `fans[${index}]`;
  if (startDuty < stopDuty) return [`${place}.startDuty is below its stopDuty.`];
  if (!firmware) return [];
  if (duty !== undefined) return [`${place} has "firmware", so it cannot have "duty".`];
  const rises = firmware.points.every(({ celsius }, at, points) => at === 0 || celsius > points[at - 1]!.celsius);
  return rises ? [] : [`${place}.firmware.points must each be hotter than the one before.`];
}

function sourceFaults({ levels, watts, mhz, exponent, idleWatts = 0 }: PlantSource, index: number): string[] {
  const place = `sources[${index}]`;
  if (!levels) {
    if (watts === undefined) return [`${place} needs "levels" or "watts".`];
    return watts < idleWatts ? [`${place}.watts is below its idleWatts.`] : [];
  }
  if ((watts ?? mhz ?? exponent) !== undefined)
    return [`${place} has "levels", so it cannot have "watts", "mhz" or "exponent".`];
  const rising = levels.toSorted((a, b) => a.mhz - b.mhz);
  return rising.flatMap((level, at) => {
    const slower = rising[at - 1] ?? { mhz: 0, watts: idleWatts };
    if (level.mhz === slower.mhz) return `${place}.levels has ${level.mhz} MHz twice.`;
    return level.watts < slower.watts ? `${place}.levels draws less at ${level.mhz} MHz than when slower or idle.` : [];
  });
}
