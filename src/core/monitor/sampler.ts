import { isSleepingGpu } from '../devices/gpu-sleep.js';
import { atFile } from '../devices/location.js';
import { discover, layoutOf } from '../discovery/machine.js';
import type { Reader } from '../discovery/reader.js';
import { type Channel, channelsOf } from './channels.js';
import type { ConfigMonitor, SensorReading } from './config-monitor.js';
import { loadFromCpuTimes } from './rates.js';
import { type Pace, pauseUnlessAborted, type Tick, ticks } from './ticks.js';

/** In seconds: how long a sample waits for a sensor's program. What comes later is in the next one. */
const PROGRAM_PATIENCE = { first: 1, later: 0.05 };

/** A channel under the name that it keeps for as long as the sampler lives. */
interface Series {
  name: string;
  /** As it was last seen. */
  channel: Channel;
  present: boolean;
}

export interface Reading {
  name: string;
  channel: Channel;
  value: number | null;
  capMhz: number | null;
  /** It has no value because its GPU sleeps. */
  asleep?: boolean;
}

export interface Sample {
  /** In percent of all CPUs. */
  load: number | null;
  /** The config's, if there is one. */
  sensors: SensorReading[];
  /** Every channel seen so far, apart from temperatures that are among `sensors`. */
  readings: Reading[];
}

/** Samples the whole machine, and follows each device when it goes, comes back or is renumbered. */
export class Sampler {
  private readonly series: Series[] = [];
  private readonly cpuLoad = loadFromCpuTimes();
  private layout: string | undefined;

  constructor(
    private readonly reader: Reader,
    private readonly monitor?: ConfigMonitor,
  ) {}

  /** `t` is in seconds, and never goes back. */
  async sample(t: number): Promise<Sample> {
    const patience = this.layout === undefined ? PROGRAM_PATIENCE.first : PROGRAM_PATIENCE.later;
    await this.followChanges();
    const [stat, sensors = [], readings] = await Promise.all([
      this.reader.text('/proc/stat'),
      this.monitor?.sample(t, patience),
      Promise.all(this.series.map((series) => read(series, t, this.reader))),
    ]);
    return { load: this.cpuLoad(stat), sensors, readings };
  }

  private async followChanges(): Promise<void> {
    const { sysfs } = this.reader;
    const layout = layoutOf(sysfs);
    if (layout === this.layout) return;
    this.layout = layout;

    const all = channelsOf(await discover(this.reader), this.reader);
    // The config may limit how often these are read, and they have a column of their own.
    const configured = new Set(this.monitor?.files().flatMap((path) => sysfs.realPath(path) ?? []));
    const unclaimed = new Set(
      all.filter(({ unit, path }) => unit !== '°C' || !configured.has(sysfs.realPath(path) ?? path)),
    );
    for (const series of this.series) series.present = false;
    // Devices that nothing else tells apart keep to their paths.
    this.claim(unclaimed, (a, b) => isSameDevice(a, b) && a.path === b.path);
    this.claim(unclaimed, isSameDevice);
    for (const channel of unclaimed) this.series.push({ name: this.freeName(channel, all), channel, present: true });
  }

  private claim(unclaimed: Set<Channel>, matches: (known: Channel, found: Channel) => boolean): void {
    for (const series of this.series.filter(({ present }) => !present)) {
      const channel = [...unclaimed].find((found) => matches(series.channel, found));
      if (!channel) continue;
      unclaimed.delete(channel);
      // A read remembers things, such as an energy counter, that must not be lost because another device changed.
      const isUndisturbed = series.channel.path === channel.path;
      series.channel = isUndisturbed ? { ...channel, read: series.channel.read } : channel;
      series.present = true;
    }
  }

  private freeName(channel: Channel, all: Channel[]): string {
    const isTaken = (name: string) =>
      this.series.some((series) => series.name === name && series.channel.unit === channel.unit) ||
      // A replay would feed the config's resource from it.
      (channel.unit === '°C' && this.monitor?.config.resourceByName.has(name));
    const plain = plainText(channel.name);
    const hasNamesake = all.some((other) => other !== channel && isNamesake(other, channel));
    if (!hasNamesake && !isTaken(plain)) return plain;

    const qualified = `${plain} (${plainText(channel.qualifier)})`;
    let name = qualified;
    for (let count = 2; isTaken(name); count++) name = `${qualified} ${count}`;
    return name;
  }
}

async function read({ name, channel, present }: Series, t: number, { sysfs }: Reader): Promise<Reading> {
  const [value = null, capMhz = null] = present ? await Promise.all([channel.read(t), channel.readCap?.()]) : [];
  return { name, channel, value, capMhz, asleep: value === null && isSleepingGpu(sysfs, atFile(channel.path)) };
}

function isNamesake(a: Channel, b: Channel): boolean {
  return a.name === b.name && a.unit === b.unit;
}

function isSameDevice(a: Channel, b: Channel): boolean {
  return isNamesake(a, b) && a.device === b.device;
}

export function withoutControlCharacters(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, '?');
}

/** A driver's text as a name. Many spreadsheets start a new cell, which could be a formula, at a semicolon. */
function plainText(text: string): string {
  return withoutControlCharacters(text).replaceAll(';', ',');
}

/** Long enough for the counters behind load and power to move. */
const WARM_UP_MS = 200;

/** A sample at every tick. Take one before, and the first of these already has load and power. */
export async function* samples(sampler: Sampler, pace: Pace): AsyncGenerator<Sample & Tick> {
  await pauseUnlessAborted(WARM_UP_MS, pace.signal);
  for await (const tick of ticks(pace)) yield { ...tick, ...(await sampler.sample(tick.t)) };
}
