import { NO_PROGRAMS, type ProgramAccess } from '../../config/program-trust.js';
import { inputsBehind, isDevice, isProgramSensor, namesProgram, runsUsersProgram } from '../../config/resources.js';
import type {
  ActionResource,
  Config,
  DeviceResource,
  InputResource,
  ProgramResource,
  Resource,
} from '../../config/types.js';
import { FileAge } from '../../devices/file-age.js';
import { ASLEEP, gpuBehind, isSuspended, wasCaughtAsleep } from '../../devices/gpu-sleep.js';
import { locate } from '../../devices/locate.js';
import type { Located, Location } from '../../devices/location.js';
import { readProgram } from '../../devices/program-reading.js';
import { faultFlagOf, interpretReading } from '../../devices/reading.js';
import { causeOf, errorCode } from '../../base/errors.js';
import { exposureOf, findProgram, type Program } from '../../system/platform.js';
import { NO_SUCH_PROGRAM } from '../../system/programs.js';
import type { Access, Sysfs } from '../../system/sysfs.js';
import { TIMED_OUT, within } from '../../system/time.js';
import { drivenControls, valuesOf } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { isForReading, referencesOf } from '../analysis/references.js';
import { type DriverNotes, notesOnInput, notesOnOutput } from './driver-notes.js';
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
  notes?: DriverNotes;
}

/** A sensor that is a program, and what came of running it. */
export interface Run {
  resource: ProgramResource;
  /** Why it was not run. */
  refusal?: string;
  isMissing?: boolean;
  reading?: ProbeReading;
}

export interface Survey {
  probes: Probe[];
  runs: Run[];
  programs: { resource: ActionResource; command: string; program: Program }[];
  /** How a user other than root could change a config that has programs. Not asked of a copied tree. */
  exposure: string | undefined;
  /** The root that was put before every path, if any. */
  root: string | undefined;
}

/** Looks at everything that the daemon would read, write or run. It writes nothing, and runs only sensors. */
export async function surveyMachine(config: Config, sysfs: Sysfs, access = NO_PROGRAMS): Promise<Survey> {
  const inputs = inputsInUse(config);
  const runs = Promise.all(inputs.filter(isProgramSensor).map((resource) => run(resource, access)));
  const outputs = outputsInUse(config);
  const probes = await Promise.all([
    ...inputs.filter(isDevice).map((resource) => probe(sysfs, resource, 'read')),
    ...outputs.filter(isDevice).map((resource) => probe(sysfs, resource, 'write')),
  ]);
  const programs = outputs.filter(runsUsersProgram).map((resource) => {
    const command = resource.kind.command?.(resource.settings, '').words[0] ?? '';
    return { resource, command, program: findProgram(sysfs, command) };
  });
  const hasPrograms = config.resources.some(namesProgram);
  const exposure = hasPrograms && sysfs.root === undefined ? exposureOf(config.source.file) : undefined;
  return { probes, runs: await runs, programs, exposure, root: sysfs.root };
}

/** The present reading of each input that gave one. */
export function readingsOf({ probes, runs }: Survey): Map<string, number> {
  return new Map(
    [...probes, ...runs].flatMap(({ resource, reading }) =>
      reading && 'value' in reading ? [[resource.name, reading.value]] : [],
    ),
  );
}

function inputsInUse(config: Config): InputResource[] {
  const references = referencesOf(config).filter(isForReading);
  const names = new Set(references.map(({ name }) => name));
  return [...new Set([...names].flatMap((name) => inputsBehind(config, name)))];
}

function outputsInUse(config: Config): Resource[] {
  const names = new Set(
    drivenControls(config)
      .flatMap(valuesOf)
      .map(({ resource }) => resource),
  );
  return [...new Set([...names].flatMap((name) => outputsOf(config, name)))];
}

async function run(resource: ProgramResource, { capture, refusal }: ProgramAccess): Promise<Run> {
  if (!capture) return { resource, refusal };
  const { words, timeLimit } = resource;
  // One that is stuck in a driver outlasts being killed.
  const result = await within(timeLimit * 1000 + READ_TIMEOUT_MS, capture(words, timeLimit).ended);
  if (result === TIMED_OUT) return { resource, reading: { failure: `it did not end within ${timeLimit} s` } };
  if (result.failure === NO_SUCH_PROGRAM) return { resource, isMissing: true };
  const value = readProgram(resource, result);
  return { resource, reading: typeof value === 'number' ? { value } : { failure: value.problem } };
}

async function probe(sysfs: Sysfs, resource: DeviceResource, use: Use): Promise<Probe> {
  const location = locate(sysfs, resource.selector);
  if (location.state !== 'found') return { resource, use, location };
  const path = use === 'read' ? location.readPath : location.writePath!;
  const file = { path, realPath: sysfs.realPath(path), directory: sysfs.list(path).length > 0, ...sysfs.access(path) };
  const found = { resource, use, location, file, notes: notesOnInput(sysfs, location) };
  if (!file.exists || file.directory) return found;
  if (use === 'write') {
    const read = (each: string) => readOrNothing(sysfs, each);
    const notes = await notesOnOutput(sysfs, resource.selector, location, read);
    return { ...found, notes, limits: await readLimits(resource, location, read) };
  }
  return file.readable ? { ...found, reading: await takeReading(sysfs, resource, location) } : found;
}

async function takeReading(
  sysfs: Sysfs,
  { selector, maxAge }: DeviceResource,
  located: Located,
): Promise<ProbeReading> {
  const gpu = gpuBehind(sysfs, located.readPath);
  if (gpu !== undefined && isSuspended(sysfs, gpu)) return { value: ASLEEP };
  const staleness = maxAge && new FileAge().problem(await sysfs.modifiedAt?.(located.readPath), maxAge);
  if (staleness) return { failure: staleness, code: 'ESTALE' };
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
    if (gpu !== undefined && wasCaughtAsleep(sysfs, gpu, error)) return { value: ASLEEP };
    return { failure: causeOf(error), code: errorCode(error) };
  }
}

function excerpt(text: string): string {
  const longest = 40;
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

async function readOrNothing(sysfs: Sysfs, path: string): Promise<string> {
  const gpu = gpuBehind(sysfs, path);
  if (gpu !== undefined && isSuspended(sysfs, gpu)) return '';
  const text = await within(READ_TIMEOUT_MS, sysfs.read(path)).catch(() => '');
  return text === TIMED_OUT ? '' : text;
}
