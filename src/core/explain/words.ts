import { isDerived, isStallSensor, resourcesBehind } from '../config/resources.js';
import { type ShownUnit, shownUnits } from '../config/shown-units.js';
import type { Config, Resource } from '../config/types.js';
import { formatReading } from '../config/units.js';
import { perConfig } from '../lint/analysis/memo.js';
import { isTemperature } from '../lint/analysis/scale.js';
import { knownElements } from '../lint/analysis/vocabulary.js';
import type { XmlElement } from '../text/xml.js';

/** These are put into words of their own, or change nothing on the machine. */
const SAID_ELSEWHERE = ['name', 'type', 'unit', 'min', 'max', 'interval', 'on-exit', 'start', 'start-time', 'optional'];

const unitsShown = perConfig((config) => shownUnits(config));

export function shownUnitOf(config: Config, sensor: string): ShownUnit | undefined {
  const shown = unitsShown(config).get(sensor);
  return shown === 'rpm' || isTemperature(config, sensor) || config.resourceByName.get(sensor)?.unit
    ? shown
    : undefined;
}

export function inSeconds(seconds: number): string {
  return seconds >= 120 && seconds % 60 === 0 ? `${seconds / 60} min` : `${Number(seconds.toFixed(3))} s`;
}

/** The attributes that the format reads, as they are written, in a fixed order. */
export function attributesIn(config: Config, element: XmlElement, except: string[]): string[] {
  const known = knownElements(config).get(element)?.attributes ?? [];
  return [...new Set(known)]
    .filter((name) => name in element.attributes && !except.includes(name))
    .map((name) => `${name}="${element.attributes[name]}"`);
}

/** `hwmon chip="k10temp" label="Tctl"`, or `cpufreq /sys/…`. */
export function describeDevice(config: Config, { type, element }: Resource): string {
  const words = element.children.map(({ text }) => (/^\S+$/.test(text) ? text : JSON.stringify(text)));
  return [type, element.text, ...words, ...attributesIn(config, element, SAID_ELSEWHERE)].filter(Boolean).join(' ');
}

function definitionInWords(config: Config, resource: Resource): string {
  const reading = (value: number) => formatReading(value, shownUnitOf(config, resource.name));
  const { min, max, interval, optional } = resource;
  const bounds = [
    min === undefined ? [] : `below ${reading(min)}`,
    max === undefined ? [] : `above ${reading(max)}`,
  ].flat();
  const memberNames = isDerived(resource)
    ? resource.members.map((member) => `"${member.name}"${member.optional ? ' (optional)' : ''}`)
    : [];
  const what = isDerived(resource)
    ? resource.kind.describe(resource.settings, memberNames, reading)
    : isStallSensor(resource)
      ? `1 while "${resource.fanName}" is stalled, and otherwise 0`
      : `read from ${describeDevice(config, resource)}`;
  return [
    `${what}${interval ? `, read every ${inSeconds(interval)} at most` : ''}.`,
    ...(bounds.length > 0 ? [`A reading ${bounds.join(' or ')} counts as failed.`] : []),
    ...(optional ? ['A union does without it once it has failed for a while.'] : []),
  ].join(' ');
}

export function describeResource(config: Config, resource: Resource): string {
  return `"${resource.name}" is ${definitionInWords(config, resource)}`;
}

/** The sensor, and then each resource that it is made of. */
export function describeSource(config: Config, sensor: string): string[] {
  const [own, ...parts] = resourcesBehind(config, sensor);
  return [`It is ${definitionInWords(config, own!)}`, ...parts.map((part) => describeResource(config, part))];
}
