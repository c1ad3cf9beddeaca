import { driverNameOf, isDevice, isProgramSensor, outputsBehind, pathOf, quantityOf } from '../../config/resources.js';
import type { Config, Resource } from '../../config/types.js';
import { isFan } from '../../engine/governors/fans.js';

/** What the values written to a resource mean. A `state` counts steps of cooling from 0. */
export type Effect = 'fan' | 'frequency' | 'idle' | 'power' | 'state';

const CAP_FILE = /(max_?freq|max_gpuclk|max_clock(_mhz)?|freq_limit|max_freq_mhz)$/;
/** No clock is this fast, so a cap above it means "no cap". */
const HIGHEST_MHZ = 8000;

/** What a resource does to a device's heat, where its type or its path tells. */
export function evidentEffect(resource: Resource): Effect | undefined {
  if (isFan(resource)) return 'fan';
  if (!isDevice(resource) || !resource.kind.output) return undefined;
  switch (resource.kind.output.quantity?.name) {
    case 'cpu-frequency':
    case 'device-frequency':
      return 'frequency';
    case 'power-limit':
      return 'power';
    case 'cooling-state': {
      const type = driverNameOf(resource) ?? resource.name;
      if (/clamp|idle/i.test(type)) return 'idle';
      return /cpu|processor|devfreq|gpu/i.test(type) ? 'state' : undefined;
    }
    default: {
      const { path = '' } = resource.selector;
      if (path.endsWith('_power_limit_uw')) return 'power';
      return CAP_FILE.test(path) ? 'frequency' : undefined;
    }
  }
}

export function isGpu(resource: Resource): boolean {
  const isDeviceClock = quantityOf(resource)?.name === 'device-frequency';
  return isDeviceClock || labelsOf(resource).some((label) => /gpu|kgsl|mali|devfreq/i.test(label));
}

/** What a plant's `matches` are held against. */
export function labelsOf(resource: Resource): string[] {
  const { zone, chip, label, channel, device } = resource.element.attributes;
  const path = pathOf(resource);
  // This is what a recording calls a hwmon channel.
  const column = chip && `${chip} ${label ?? channel}`;
  const commandLine = isProgramSensor(resource) ? resource.words.join(' ') : undefined;
  return [resource.name, zone, chip, label, column, device, path, commandLine].filter((text) => text !== undefined);
}

/** `4:1382400` is the number 1382400 for the part `4:`. */
export function splitValue(text: string): { part: string; number: number } {
  const [, part = '', digits] = /^(\d+:)?\s*(-?\d+)/.exec(text) ?? [];
  return { part, number: Number(digits) };
}

/** The numbers that the config writes to each output. */
export function valuesWritten(config: Config): Map<Resource, number[]> {
  const written = new Map<Resource, number[]>();
  const values = [...config.controlByName.values()].flatMap(({ mitigations }) => mitigations.flatMap((m) => m.values));
  for (const { resource, text } of values) {
    const { number } = splitValue(text);
    for (const output of outputsBehind(config, resource)) {
      if (!written.has(output)) written.set(output, []);
      if (!Number.isNaN(number)) written.get(output)!.push(number);
    }
  }
  return written;
}

/** Drivers count in MHz, kHz or Hz, and real clocks lie far enough apart in these to tell which. */
export function unitsPerMhz(typical: number): number {
  if (typical > HIGHEST_MHZ * 1000) return 1_000_000;
  return typical > HIGHEST_MHZ ? 1000 : 1;
}

/** Infinity for the values that drivers take as "no cap": 0, -1 and absurdly high ones. */
export function capInMhz(value: number, perMhz: number): number {
  return value > 0 && value / perMhz <= HIGHEST_MHZ ? value / perMhz : Infinity;
}
