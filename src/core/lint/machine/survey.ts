import { inputsBehind, isDevice, runsUsersProgram } from '../../config/resources.js';
import type { ActionResource, Config, DeviceResource, Resource } from '../../config/types.js';
import { locate } from '../../devices/locate.js';
import type { Located, Location } from '../../devices/location.js';
import { faultFlagOf, interpretReading } from '../../devices/reading.js';
import { causeOf, errorCode } from '../../errors.js';
import { exposureOf, findProgram, type Program } from '../../system/platform.js';
import type { Access, Sysfs } from '../../system/sysfs.js';
import { TIMED_OUT, within } from '../../system/time.js';
import { drivenControls, valuesOf } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { isForReading, referencesOf } from '../analysis/references.js';
import { type QuantityLimits, readLimits } from './limits.js';

const READ_TIMEOUT_MS = 3000;

export type Use = 'read' | 'write';
export type ProbeReading = { value: number } | { failure: string; code?: string };

/** One use of a device by the config, and what the machine has for it. */
export interface Probe {
  resource: DeviceResource;
  use: Use;
  location: Location;
  /** The rest is there as far as each step led to the next. */
  file?: Access & { path: string; realPath: string | undefined; directory: boolean };
  reading?: ProbeReading;
  limits?: QuantityLimits;
}

export interface Survey {
  probes: Probe[];
  programs: { resource: ActionResource; command: string; program: Program }[];
  /** How a user other than root could change a config that has programs. Not asked of a copied tree. */
  exposure: string | undefined;
  /** The root that was put before every path, if any. */
  root: string | undefined;
}

/** Looks at everything that the daemon would read, write or run. It writes nothing and runs nothing. */
export async function surveyMachine(config: Config, sysfs: Sysfs): Promise<Survey> {
  const outputs = outputsInUse(config);
  const probes = await Promise.all([
    ...inputsInUse(config).map((resource) => probe(sysfs, resource, 'read')),
    ...outputs.filter(isDevice).map((resource) => probe(sysfs, resource, 'write')),
  ]);
  const programs = outputs.filter(runsUsersProgram).map((resource) => {
    const command = resource.kind.command?.(resource.settings, '').words[0] ?? '';
    return { resource, command, program: findProgram(sysfs, command) };
  });
  const hasPrograms = config.resources.some(runsUsersProgram);
  const exposure = hasPrograms && sysfs.root === undefined ? exposureOf(config.source.file) : undefined;
  return { probes, programs, exposure, root: sysfs.root };
}

/** The present reading of each device that gave one. */
export function readingsOf({ probes }: Survey): Map<string, number> {
  return new Map(
    probes.flatMap(({ resource, reading }) => (reading && 'value' in reading ? [[resource.name, reading.value]] : [])),
  );
}

function inputsInUse(config: Config): DeviceResource[] {
  const references = referencesOf(config).filter(isForReading);
  const names = new Set(references.map(({ name }) => name));
  return [...new Set([...names].flatMap((name) => inputsBehind(config, name)))].filter(isDevice);
}

function outputsInUse(config: Config): Resource[] {
  const names = new Set(
    drivenControls(config)
      .flatMap(valuesOf)
      .map(({ resource }) => resource),
  );
  return [...new Set([...names].flatMap((name) => outputsOf(config, name)))];
}

async function probe(sysfs: Sysfs, resource: DeviceResource, use: Use): Promise<Probe> {
  const location = locate(sysfs, resource.selector);
  if (location.state !== 'found') return { resource, use, location };
  const path = use === 'read' ? location.readPath : location.writePath!;
  const file = { path, realPath: sysfs.realPath(path), directory: sysfs.list(path).length > 0, ...sysfs.access(path) };
  const found = { resource, use, location, file };
  if (!file.exists || file.directory) return found;
  if (use === 'write')
    return { ...found, limits: await readLimits(resource, location, (each) => readOrNothing(sysfs, each)) };
  return file.readable ? { ...found, reading: await takeReading(sysfs, resource, location) } : found;
}

async function takeReading(sysfs: Sysfs, { selector }: DeviceResource, located: Located): Promise<ProbeReading> {
  try {
    const text = await within(READ_TIMEOUT_MS, sysfs.read(located.readPath));
    if (text === TIMED_OUT) return { failure: `it did not answer within ${READ_TIMEOUT_MS / 1000} s` };
    const flagPath = faultFlagOf(sysfs, selector, located);
    const reading = interpretReading(selector, located, text, flagPath && (await readOrNothing(sysfs, flagPath)));
    if (reading.value !== undefined) return reading;
    if (reading.problem === 'fault flag') return { failure: 'the chip flags a fault' };
    if (reading.problem === 'error code') return { failure: `it holds ${excerpt(text)}, the driver's error code` };
    return { failure: text === '' ? 'it is empty' : `it holds "${excerpt(text)}", not a reading` };
  } catch (error) {
    return { failure: causeOf(error), code: errorCode(error) };
  }
}

function excerpt(text: string): string {
  const longest = 40;
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

async function readOrNothing(sysfs: Sysfs, path: string): Promise<string> {
  const text = await within(READ_TIMEOUT_MS, sysfs.read(path)).catch(() => '');
  return text === TIMED_OUT ? '' : text;
}
