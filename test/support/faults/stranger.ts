import { Device } from '../drivers/device.js';

/** A device of another make that gets a device's old numbers. It has the same files, reads cold and takes any write. */
export class Stranger extends Device {
  constructor(original, slot) {
    super(slot);
    this.numbered = original.directories().filter(({ numbered }) => numbered);
  }

  directories() {
    return this.numbered.map(({ numbered, files }) => {
      const inert = (name) => ({ read: () => (name.startsWith('temp') ? this.reading : 0), write: () => undefined });
      const driven = Object.keys(files).filter((name) => files[name].read && !files[name].fromMemory);
      const identity = { [numbered === 'hwmon' ? 'name' : 'type']: `stranger${this.slot}` };
      return { numbered, files: { ...Object.fromEntries(driven.map((name) => [name, inert(name)])), ...identity } };
    });
  }
}

const fixedPaths = (device) => device.directories().flatMap(({ path }) => path ?? []);

/** A second device of the same make and name, or nothing if a machine can have only one. */
export function twinOf(device, slot = 1) {
  const twin = new device.constructor(slot);
  const isPossible = isNumbered(twin) && !fixedPaths(twin).some((path) => fixedPaths(device).includes(path));
  return isPossible ? twin : undefined;
}

export const isNumbered = (device) => device.directories().some(({ numbered }) => numbered);

/** Without a link to its hardware, only its number tells a device from its twin. */
export const isAnonymous = (device) =>
  device.directories().some(({ numbered, parent, hardware }) => numbered && !parent && !hardware);
