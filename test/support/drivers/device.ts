export const ROOM_TEMPERATURE = 35;

/** What a driver does when it returns `-EINVAL` and the like. */
export function refuse(code) {
  throw Object.assign(new Error(code), { code });
}

/** The kernel's strict parser: one decimal integer and nothing else. */
export function integer(text, lowest = 0, highest = Infinity) {
  if (!/^-?\d+\n?$/.test(text) || Number(text) < lowest || Number(text) > highest) refuse('EINVAL');
  return Number(text);
}

export const clamp = (value, lowest, highest) => Math.max(lowest, Math.min(highest, value));

/** The whole number that lies `share` of the way from `first` to `last`. */
export const between = (first, last, share) => Math.round(first + (last - first) * share);

/**
 * A piece of hardware with its driver and firmware.
 *
 * `directories()` gives its files, as `{ path, files }` or, where the kernel picks a number, `{ numbered, parent, files }`.
 * A file is a constant, a `{ link }`, or a `{ read, write }` that enters the driver unless it is `fromMemory`.
 * A write is also given what the file's `atStart()` returned when the call began. Files with the same `lock` are served one call at a time.
 *
 * A sensor has `declareSensor(name, attributes)`, which gives its resource.
 *
 * An output has `declareOutput(name)`, `valueFor(share)`, a `role` (`fan` or `throttle`) and the physical truth that
 * tests judge: `cooling`, from 0 (a standing fan, a free clock) to 1, and `firmwareInCharge`. It may also have:
 * - `interfere()`: firmware or another program lowers the cooling.
 * - `raise()`: someone else asks for the most cooling.
 * - `leaveThrottled()`: someone left it throttled before the daemon started.
 * - `limitForAWhile(on)`: a passing limit of the kernel's, which shows in what its files read.
 * - `kernelDemand`: the cooling that a kernel governor wants from it.
 *
 * These flags say which of the daemon's rules apply to an output:
 * - `isRawFile`: configs drive it as plain `sysfs` files.
 * - `lastWriteStands`: it is of a classic type, so the demands of two controls are not compared.
 * - `getsBackWhatWasFound`: it is a throttle whose first setting is its owner's choice, so it is not released.
 * - `isFed`: its value is written again and again, for a watchdog.
 * - `staysWithFirmware`: a `pwm` resource cannot drive it.
 */
export class Device {
  celsius = ROOM_TEMPERATURE;
  /** How many of the sensor's units make one °C. */
  perDegree = 1000;
  /** Text that the sensor gives in place of its reading. */
  falseReading = undefined;
  /** Whether the whole chip is behind one lock, as on a slow bus. */
  serialises = false;
  /** The cooling that `valueFor(1)` gives. */
  mostCoolingAsked = 1;
  /** The paths that its numbered directories have now, by `numbered`. The machine fills it in. */
  paths = {};
  /** Called with the cooling from before, when a kernel governor or a BIOS has changed its setting. */
  onOutsideWrite = () => undefined;

  /** `slot` tells equal devices apart. */
  constructor(slot = 0) {
    this.slot = slot;
  }

  get name() {
    return this.constructor.name;
  }

  get firmwareInCharge() {
    return false;
  }

  /** Whether a fan is safe with nobody to drive it. */
  get isSafeAlone() {
    return this.firmwareInCharge || this.cooling === 1;
  }

  get reading() {
    return this.falseReading ?? Math.round(this.celsius * this.perDegree);
  }

  /** What its driver may give for "no reading". */
  get sentinels() {
    return [-128 * this.perDegree, '', 'N/A'];
  }

  /** The `<value>` elements that ask for `share` of its range. */
  valuesFor(name, share) {
    return `<value resource="${name}">${this.valueFor(share)}</value>`;
  }

  /** Lets its firmware act. */
  tick() {}

  /** Goes back to its power-on state, as it may in a sleep or when its driver is loaded again. */
  reset() {}
}
