import { basename } from 'node:path';
import { PER_DEGREE } from '../config/units.js';
import type { Unit } from '../devices/kind.js';
import { DUTY_UNIT } from '../devices/kinds/pwm.js';
import { cpusName, currentFrequencyFile, uncappedKhz } from '../discovery/frequency.js';
import { type Chip, chipCelsius, type HwmonChannel, temperatureLimits } from '../discovery/hwmon.js';
import type { Machine } from '../discovery/machine.js';
import { type Battery, readBatteryCelsius, readBatteryWatts } from '../discovery/power.js';
import type { Reader } from '../discovery/reader.js';
import { guessZoneUnit, type Limit, toCelsius } from '../discovery/temperature.js';
import { type Zone, zoneLimits } from '../discovery/thermal.js';
import { isCapped } from '../discovery/throttling.js';
import { powerFromEnergy } from './rates.js';

/** In the order in which they are shown. */
const CHANNEL_UNITS = ['°C', 'MHz', 'rpm', DUTY_UNIT, 'W'] as const;
export type ChannelUnit = (typeof CHANNEL_UNITS)[number];

/** One quantity of the machine that can be sampled again and again. */
export interface Channel {
  name: string;
  unit: ChannelUnit;
  /** The hardware behind it, which outlasts a renumbering. */
  device: string | null;
  /** What tells it from a namesake. */
  qualifier: string;
  path: string;
  limits?: Limit[];
  guessed?: boolean;
  /** The most that it can be, where that is known. */
  top?: number;
  /** `t` is in seconds. */
  read: (t: number) => Promise<number | null>;
  /** The cap in MHz, while a frequency is capped. */
  readCap?(): Promise<number | null>;
}

export function channelsOf(machine: Machine, reader: Reader): Channel[] {
  const channels = [
    ...machine.zones.map((zone) => zoneChannel(zone, reader)),
    ...frequencyChannels(machine, reader),
    ...machine.hwmon.filter(({ mirrors }) => mirrors.length === 0).flatMap((chip) => chipChannels(chip, reader)),
    ...energyChannels(machine, reader),
    ...machine.batteries.flatMap((battery) => batteryChannels(battery, machine.zones, reader)),
  ];
  return CHANNEL_UNITS.flatMap((unit) => channels.filter((channel) => channel.unit === unit));
}

function placed(id: string, device: string | null = null) {
  return { device, qualifier: device === null ? id : basename(device) };
}

function scaled(reader: Reader, path: string, divisor: number) {
  const read = async () => {
    const value = await reader.integer(path);
    return value === null ? null : value / divisor;
  };
  return { path, read };
}

function zoneChannel(zone: Zone, reader: Reader): Channel {
  const path = `${zone.path}/temp`;
  // A zone keeps the finest unit that it has shown, so that one which cools to 0.1 °C is not taken for 100 °C.
  let unit: Unit = 'C';
  const convert = (raw: number | null) => {
    const guess = guessZoneUnit(raw, zone);
    // Neither 0 nor a failed read says anything about the unit.
    if (toCelsius(raw) && PER_DEGREE[guess] > PER_DEGREE[unit]) unit = guess;
    return toCelsius(raw, unit);
  };
  convert(zone.raw);
  return {
    ...placed(zone.id, zone.device),
    name: zone.type ?? zone.id,
    unit: '°C',
    path,
    limits: zoneLimits(zone),
    guessed: zone.guessed,
    read: async () => convert(await reader.integer(path)),
  };
}

function frequencyChannels({ cpufreq, devfreq }: Machine, reader: Reader): Channel[] {
  const frequency = (name: string, path: string, limitPath: string, top: number | null, perMhz: number): Channel => ({
    ...placed(name),
    ...scaled(reader, path, perMhz),
    name,
    unit: 'MHz',
    top: top === null ? undefined : top / perMhz,
    readCap: async () => {
      const limit = await reader.integer(limitPath);
      return limit !== null && isCapped(limit, top) ? limit / perMhz : null;
    },
  });
  return [
    ...cpufreq.map((policy) => {
      const current = currentFrequencyFile(reader.sysfs, policy.path);
      return frequency(cpusName(policy.cpus), current, `${policy.path}/scaling_max_freq`, uncappedKhz(policy), 1e3);
    }),
    ...devfreq.map(({ id, path, availableHz }) =>
      frequency(id, `${path}/cur_freq`, `${path}/max_freq`, availableHz.at(-1) ?? null, 1e6),
    ),
  ];
}

function chipChannels(chip: Chip, reader: Reader): Channel[] {
  const named = ({ channel, label }: HwmonChannel, siblings: HwmonChannel[], unit: ChannelUnit) => {
    const isShared = siblings.filter((sibling) => sibling.label === label).length > 1;
    const words = [chip.name ?? chip.id, label, label === null || isShared ? channel : null];
    return { ...placed(chip.id, chip.device), name: words.filter(Boolean).join(' '), unit };
  };
  const file = (name: string, divisor: number) => scaled(reader, `${chip.path}/${name}`, divisor);
  const { temperatures, frequencies, fans, pwms, powers } = chip;
  return [
    ...temperatures.map((input) => ({
      ...named(input, temperatures, '°C'),
      ...chipTemperature(chip, input.channel, reader),
      limits: temperatureLimits(input),
    })),
    ...frequencies.map((input) => ({ ...named(input, frequencies, 'MHz'), ...file(`${input.channel}_input`, 1e6) })),
    ...fans.map((input) => ({ ...named(input, fans, 'rpm'), ...file(`${input.channel}_input`, 1) })),
    ...pwms.map(({ channel, fullDuty }) => ({
      ...named({ channel, label: null }, [], DUTY_UNIT),
      ...file(channel, 1),
      top: fullDuty,
    })),
    ...powers.map((input) => ({ ...named(input, powers, 'W'), ...file(input.file, 1e6) })),
  ];
}

function chipTemperature(chip: Chip, channel: string, reader: Reader) {
  const path = `${chip.path}/${channel}_input`;
  const faultPath = `${chip.path}/${channel}_fault`;
  const reportsFaults = reader.sysfs.access(faultPath).exists;
  const read = async () => {
    const [raw, fault] = await Promise.all([reader.integer(path), reportsFaults ? reader.integer(faultPath) : null]);
    return chipCelsius(chip.name ?? undefined, raw, fault);
  };
  return { path, read };
}

function energyChannels({ powercap }: Machine, reader: Reader): Channel[] {
  const readable = powercap.filter(({ energyJoules }) => energyJoules !== null);
  // intel-rapl-mmio shows the same package a second time.
  const distinct = readable.filter(({ id }) => {
    const original = id.replace('-mmio', '');
    return id === original || !readable.some((zone) => zone.id === original);
  });
  return distinct.map(({ id, name, path, energyRangeJoules }) => {
    const parent = powercap.find((zone) => zone.id === id.replace(/:[^:]*$/, ''));
    const counter = scaled(reader, `${path}/energy_uj`, 1e6);
    const power = powerFromEnergy(energyRangeJoules);
    return {
      ...placed(id),
      name: [parent?.name, name ?? id].filter(Boolean).join(' '),
      unit: 'W',
      path: counter.path,
      read: async (t) => power(await counter.read(), t),
    };
  });
}

function batteryChannels({ id, path, celsius, watts }: Battery, zones: Zone[], reader: Reader): Channel[] {
  const channels: Channel[] = [];
  const base = { ...placed(id), name: id };
  if (celsius !== null && !zones.some(({ type }) => type === id)) {
    channels.push({ ...base, unit: '°C', path: `${path}/temp`, read: () => readBatteryCelsius(reader, path) });
  }
  if (watts !== null) channels.push({ ...base, unit: 'W', path, read: () => readBatteryWatts(reader, path) });
  return channels;
}
