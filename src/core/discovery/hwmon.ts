import { type ClassDevice, listChips, parentDevice } from '../devices/classes.js';
import { driverNamed } from '../devices/drivers/index.js';
import { isSuspended } from '../devices/gpu-sleep.js';
import { allFields, captured, fromMicro, type Reader } from './reader.js';
import { guessZoneUnit, type Limit, toCelsius } from './temperature.js';
import type { Zone } from './thermal.js';

/** Above this a limit is a register that nobody set: NVMe drives report 65261 °C. */
const MAX_LIMIT_CELSIUS = 250;

export interface HwmonChannel {
  /** Such as `temp1`. */
  channel: string;
  label: string | null;
}

export interface Temperature extends HwmonChannel {
  raw: number | null;
  celsius: number | null;
  guessed: boolean;
  maxCelsius: number | null;
  critCelsius: number | null;
  emergencyCelsius: number | null;
}

export interface Pwm {
  channel: string;
  duty: number | null;
  /** The duty of full speed on this driver. */
  fullDuty: number;
  minDuty: number | null;
  maxDuty: number | null;
  /** `pwmN_enable`. */
  mode: number | null;
}

export interface Chip {
  id: string;
  name: string | null;
  path: string;
  device: string | null;
  /** It is a GPU that the kernel has suspended. It is not woken, so it has limits but no readings. */
  asleep: boolean;
  /** The zones that it only repeats. */
  mirrors: string[];
  temperatures: Temperature[];
  fans: (HwmonChannel & { rpm: number | null })[];
  pwms: Pwm[];
  /** Fans that a `pwm` resource of this channel drives through a file of the driver's own, where there are any. */
  otherFanControls?: { channel: string; file: string }[];
  /** `file` is the attribute that holds the reading, since drivers offer either an input or an average. */
  powers: (HwmonChannel & { file: string; watts: number | null })[];
  frequencies: (HwmonChannel & { hz: number | null })[];
}

export function readChips(reader: Reader): Promise<Chip[]> {
  return Promise.all(listChips(reader.sysfs).map((chip) => readChip(reader, chip)));
}

function readChip(reader: Reader, chip: ClassDevice): Promise<Chip> {
  const { id, directory: path, name } = chip;
  const entries = reader.sysfs.list(path);
  const integer = (file: string) =>
    entries.includes(file) ? reader.integer(`${path}/${file}`) : Promise.resolve(null);
  const named = (channel: string): HwmonChannel => ({
    channel,
    label: (entries.includes(`${channel}_label`) && reader.sysfs.label(`${path}/${channel}_label`)) || null,
  });
  const each = <T>(pattern: RegExp, read: (channel: string) => Promise<T>) =>
    Promise.all([...new Set(captured(entries, pattern))].map(read));

  const trueSpeed = (rpm: number | null) => (rpm === null || driverNamed(name).isFalseSpeed(rpm) ? null : rpm);
  const ownFiles = driverNamed(name).fanFiles?.(reader.sysfs, path) ?? [];

  return allFields({
    id,
    name: name ?? null,
    path,
    device: parentDevice(reader.sysfs, chip) ?? null,
    asleep: driverNamed(name).isGpu === true && isSuspended(reader.sysfs, path),
    mirrors: [],
    temperatures: each(/^(temp\d+)_input$/, (channel) => readTemperature(named(channel), name, integer)),
    fans: each(/^(fan\d+)_input$/, (channel) =>
      allFields({ ...named(channel), rpm: integer(`${channel}_input`).then(trueSpeed) }),
    ),
    pwms: each(/^(pwm\d+)$/, (channel) =>
      allFields({
        channel,
        duty: integer(channel),
        fullDuty: driverNamed(name).fullDuty,
        minDuty: integer(`${channel}_min`),
        maxDuty: integer(`${channel}_max`),
        mode: integer(`${channel}_enable`),
      }),
    ),
    otherFanControls: ownFiles.length > 0 ? ownFiles.map(([channel, file]) => ({ channel, file })) : undefined,
    powers: each(/^(power\d+)_(input|average)$/, (channel) => {
      const file = entries.includes(`${channel}_input`) ? `${channel}_input` : `${channel}_average`;
      return allFields({ ...named(channel), file, watts: fromMicro(integer(file)) });
    }),
    frequencies: each(/^(freq\d+)_input$/, (channel) =>
      allFields({ ...named(channel), hz: integer(`${channel}_input`) }),
    ),
  });
}

async function readTemperature(
  named: HwmonChannel,
  driver: string | undefined,
  integer: (file: string) => Promise<number | null>,
): Promise<Temperature> {
  const limit = async (kind: string) => {
    const celsius = toCelsius(await integer(`${named.channel}_${kind}`));
    return celsius !== null && celsius > 0 && celsius <= MAX_LIMIT_CELSIUS ? celsius : null;
  };
  const { raw, fault, ...limits } = await allFields({
    raw: integer(`${named.channel}_input`),
    fault: integer(`${named.channel}_fault`),
    maxCelsius: limit('max'),
    critCelsius: limit('crit'),
    emergencyCelsius: limit('emergency'),
  });
  return { ...named, raw, celsius: chipCelsius(driver, raw, fault), guessed: false, ...limits };
}

/** `fault` is the channel's `_fault` file. */
export function chipCelsius(driver: string | undefined, raw: number | null, fault: number | null): number | null {
  return raw === null || fault === 1 || driverNamed(driver).isFalseTemperature(raw) ? null : toCelsius(raw);
}

export function temperatureLimits({ maxCelsius, critCelsius, emergencyCelsius }: Temperature): Limit[] {
  return Object.entries({ max: maxCelsius, crit: critCelsius, emergency: emergencyCelsius }).flatMap(
    ([type, celsius]) => (celsius === null ? [] : [{ type, celsius }]),
  );
}

/** The kernel repeats many zones as a chip named after their type, with the same raw readings. */
export function markMirror(chip: Chip, zones: Zone[]): Chip {
  const { name, temperatures, fans, pwms } = chip;
  const twins = zones.filter(({ type }) => type !== null && [type, type.replaceAll('-', '_')].includes(name ?? ''));
  const hasMore = fans.length + pwms.length > 0 || temperatures.some(({ label }) => label !== null);
  if (hasMore || temperatures.length === 0 || temperatures.length > twins.length) return chip;
  return {
    ...chip,
    mirrors: twins.map(({ id }) => id),
    temperatures: temperatures.map((temperature, index) => {
      const unit = guessZoneUnit(temperature.raw, twins[index]!);
      return unit === 'mC' ? temperature : { ...temperature, celsius: toCelsius(temperature.raw, unit), guessed: true };
    }),
  };
}
