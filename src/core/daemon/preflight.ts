import { sensorExposureOf } from '../config/program-trust.js';
import { isDevice, isProgramSensor, runsUsersProgram, writtenResources } from '../config/resources.js';
import type { Config, DeviceResource, Resource } from '../config/types.js';
import { locate } from '../devices/locate.js';
import { type Selector, selectorKey } from '../devices/location.js';
import { Rivals } from '../devices/rivals.js';
import type { Engine } from '../engine/engine.js';
import { orUndefined, UserError } from '../base/errors.js';
import { exposureOf, isRoot, stateDirectoryIn } from '../system/platform.js';
import type { Sysfs } from '../system/sysfs.js';
import { oneLine } from '../text/one-line.js';
import { loadState } from './hand-back/state-file.js';
import type { Host } from './host.js';
import { zonesOf } from './inputs/zone-keepers.js';
import { KnownDevices } from './known-devices.js';
import { mostCalls } from './waiting/device-access.js';

function writtenDevices(config: Config): DeviceResource[] {
  return writtenResources(config).filter(isDevice);
}

/** Throws with every reason why this config must not drive this machine. Nothing has been written by then. */
export function refuseIfUnsafe(sysfs: Sysfs, { config, inputs }: Engine, known: KnownDevices): void {
  const used = new Set([...inputs, ...writtenDevices(config)]);
  const reasons = [...config.resourceByName.values()].filter(isDevice).flatMap((resource) => {
    const reason = used.has(resource) ? objectionTo(sysfs, resource, known) : undefined;
    const { line, column } = resource.element;
    return reason === undefined ? [] : [`${config.source.file}:${line}:${column}: "${resource.name}": ${reason}`];
  });
  if (reasons.length > 0)
    throw new UserError([`${config.source.file} cannot run here.`, ...reasons].map(oneLine).join('\n'));

  const program = config.resources.find(runsUsersProgram);
  refuseExposed(config, program, program && isRoot() ? exposureOf(config.source.file) : undefined);
  refuseExposedSensors(config, sysfs.root);
}

/** For every command that is about to run the programs that are a config's sensors. */
export function refuseExposedSensors(config: Config, root: string | undefined): void {
  const sensor = config.resources.find(isProgramSensor);
  refuseExposed(config, sensor, sensor && sensorExposureOf(config, root));
}

function refuseExposed({ source }: Config, program: Resource | undefined, exposure: string | undefined): void {
  if (!program || !exposure) return;
  throw new UserError(
    oneLine(
      `${source.file}:${program.element.line}: refusing the ${program.type} resource "${program.name}" as root, because ${exposure}.`,
    ),
    { hint: 'Whoever can write the config could run any program. Put it in /etc, owned by root, with mode 644.' },
  );
}

export function refuseForeignStateDirectory(sysfs: Sysfs): void {
  const directory = stateDirectoryIn(sysfs.root);
  if (!sysfs.access(directory).outside) return;
  throw new UserError(`${sysfs.root}${directory} leads outside the root.`, { hint: 'Remove the link.' });
}

function objectionTo(sysfs: Sysfs, { selector }: DeviceResource, known: KnownDevices): string | undefined {
  const location = orUndefined(() => known.track(sysfs, selector).find()) ?? locate(sysfs, selector);
  if (location.state === 'ambiguous') {
    return `${location.problem}: ${location.choices.join(', ')}. Tell them apart with device="PART OF THE PATH".`;
  }
  if (location.state !== 'found') return undefined;
  const escaping = [location.readPath, location.writePath].find((path) => path && sysfs.access(path).outside);
  return escaping && `${escaping} leads outside the root ${sysfs.root}. Correct the path or the link.`;
}

/** A line for each output that a kernel governor or another daemon may be driving too. */
export async function describeRivals(sysfs: Sysfs, config: Config): Promise<string[]> {
  const devices = writtenDevices(config);
  if (devices.length === 0) return [];
  const rivals = new Rivals(sysfs);
  const lines = devices.map(async (resource) => {
    const location = locate(sysfs, resource.selector);
    const others = location.state === 'found' ? await rivals.of(resource.selector, location) : [];
    if (others.length === 0) return [];
    return `${resource.name} may also be driven by ${others.join(' and ')}. Each can override the other: keep only one.`;
  });
  return (await Promise.all(lines)).flat();
}

/** Asks for a thread for every call that the config can have in flight. Returns a warning if there are too few. */
export function reserveCalls({ sysfs, state }: Host, { config, inputs }: Engine): string | undefined {
  const keysOf = (devices: readonly { selector: Selector }[]) => devices.map(({ selector }) => selectorKey(selector));
  const zones = keysOf(zonesOf(config));
  // On a reload, most of what is on record is the config's own.
  const recorded = keysOf(loadState(state).originals).filter((key) => !zones.includes(key));
  const outputs = new Set([...keysOf(writtenDevices(config)), ...recorded]).size + zones.length;
  const tachometers = writtenDevices(config).filter(({ fan }) => fan).length;
  if (sysfs.reserve?.(mostCalls(sysfs, inputs.length + tachometers, outputs)) ?? true) return undefined;
  return 'There are fewer threads than devices, so many that hang at once could hold up the rest.';
}
