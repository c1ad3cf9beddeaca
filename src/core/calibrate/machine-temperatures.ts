import { HWMON_CLASS, listChips } from '../devices/classes.js';
import { driverNamed } from '../devices/drivers/index.js';
import { isSleepingGpu } from '../devices/gpu-sleep.js';
import { inDirectory } from '../devices/location.js';
import { type Chip, chipCelsius, markMirror, readChips, temperatureLimits } from '../discovery/hwmon.js';
import { Reader } from '../discovery/reader.js';
import { isProtective, type Limit, toCelsius } from '../discovery/temperature.js';
import { readZones, type Zone, zoneLimits } from '../discovery/thermal.js';
import type { Sysfs } from '../system/sysfs.js';
import { Temperature } from './temperature.js';

/** For a sensor that states no limit of its own. */
const ASSUMED_LIMIT: Limit = { type: 'assumed limit', celsius: 95 };
/** In °C. A chip's inputs that nothing is wired to start out beyond these. */
const PLAUSIBLE = { above: 0, below: 120 };

interface Watched {
  temperature: Temperature;
  /** In °C. */
  read: () => Promise<number | null>;
}

/** The machine's own temperatures and limits, since a fan may cool what the config does not watch. */
export class MachineTemperatures {
  hasReading = false;
  private watched: Watched[] = [];
  private readonly reader: Reader;

  constructor(private readonly sysfs: Sysfs) {
    this.reader = new Reader(sysfs);
  }

  /** Returns the names of all that it found, the ignored ones included. */
  async discover(ignored: ReadonlySet<string>): Promise<string[]> {
    const [zones, chips] = await Promise.all([readZones(this.reader), readChips(new Reader(this.withoutSleepers()))]);
    const own = chips.filter((chip) => markMirror(chip, zones).mirrors.length === 0);
    const found = [...zones.flatMap((zone) => this.ofZone(zone)), ...own.flatMap((chip) => this.ofChip(chip))];
    this.watched = found.filter(({ temperature }) => !ignored.has(temperature.name));
    return found.map(({ temperature }) => temperature.name);
  }

  /** Reads them all. One that fails is passed over: radios and the like come and go. */
  async tooHot(): Promise<string[]> {
    const readings = await Promise.all(this.watched.map(({ read }) => read()));
    this.hasReading = readings.some((celsius) => celsius !== null);
    const objections = readings.map((celsius, index) =>
      celsius === null ? undefined : this.watched[index]!.temperature.objectionTo(celsius),
    );
    return objections.filter((each) => each !== undefined);
  }

  private ofZone(zone: Zone): Watched[] {
    if (!isPlausible(zone.celsius)) return [];
    const read = async () => toCelsius(await this.reader.integer(`${zone.path}/temp`), zone.unit);
    const trips = zoneLimits(zone);
    const named = (limits: Limit[]) => limits.map(({ type, celsius }) => ({ type: `${type} trip`, celsius }));
    const limits = orAssumed(named(trips.filter(isProtective)));
    const steps = named(trips.filter(({ type }) => type === 'active'));
    return [{ temperature: new Temperature(zone.type ?? zone.id, limits, steps), read }];
  }

  private ofChip({ id, name, path, temperatures }: Chip): Watched[] {
    const driver = name ?? undefined;
    return temperatures
      .filter(({ celsius }) => isPlausible(celsius))
      .map((input) => {
        const limits = temperatureLimits(input).map(({ type, celsius }) => ({ type: `${type} limit`, celsius }));
        const read = async () =>
          this.isAsleep(path, driver)
            ? null
            : chipCelsius(driver, await this.reader.integer(`${path}/${input.channel}_input`), null);
        return { temperature: new Temperature(`${name ?? id}/${input.channel}`, orAssumed(limits), []), read };
      });
  }

  /** The machine without the chips that a read would wake. */
  private withoutSleepers(): Sysfs {
    const { sysfs } = this;
    const awake = listChips(sysfs)
      .filter(({ directory, name }) => !driverNamed(name).readingKeepsDiskAwake && !this.isAsleep(directory, name))
      .map(({ id }) => id);
    return {
      root: sysfs.root,
      list: (directory) => (directory === HWMON_CLASS ? awake : sysfs.list(directory)),
      label: (path) => sysfs.label(path),
      realPath: (path) => sysfs.realPath(path),
      access: (path) => sysfs.access(path),
      read: (path) => sysfs.read(path),
      write: (path, value) => sysfs.write(path, value),
      open: (path) => sysfs.open(path),
    };
  }

  private isAsleep(directory: string, driver: string | undefined): boolean {
    return isSleepingGpu(this.sysfs, { ...inDirectory(directory, 'name'), driver });
  }
}

function isPlausible(celsius: number | null): boolean {
  return celsius !== null && celsius > PLAUSIBLE.above && celsius < PLAUSIBLE.below;
}

function orAssumed(limits: Limit[]): Limit[] {
  return limits.length > 0 ? limits : [ASSUMED_LIMIT];
}
