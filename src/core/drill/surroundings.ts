import { isDevice, isStallSensor } from '../config/resources.js';
import type { DeviceResource, InputResource } from '../config/types.js';
import { evidentUnit, isKernelTemperature, PER_DEGREE } from '../config/units.js';
import { readIfPossible } from '../devices/attribute-io.js';
import { FileAge } from '../devices/file-age.js';
import { isSleepingGpu } from '../devices/gpu-sleep.js';
import { measureOf } from '../devices/locate.js';
import { faultFlagOf, interpretReading } from '../devices/reading.js';
import { Sensor } from '../engine/sensor.js';
import { orUndefined } from '../base/errors.js';
import { now } from '../system/time.js';
import { type Span, UNKNOWN, widened } from './spans.js';
import type { Devices } from './zones.js';

/** In seconds. */
const READ_PERIOD = 0.5;
/** In °C. Drivers use what is colder for "no reading". */
const COLDEST = -100;

interface Seen extends Span {
  latest: number;
  readAt: number;
}

/** What has been read of the sensors beside the emulated one. It runs no program, and wakes no GPU. */
export class Surroundings {
  private readonly seen = new Map<InputResource, Seen>();

  constructor(
    private readonly devices: Devices,
    private readonly inputs: InputResource[],
  ) {}

  async look(): Promise<void> {
    const isDue = (input: DeviceResource) =>
      now() >= (this.seen.get(input)?.readAt ?? -Infinity) + Math.max(READ_PERIOD, input.interval ?? 0);
    const reads = this.inputs
      .filter(isDevice)
      .filter(isDue)
      .map(async (input) => {
        const latest = await this.read(input);
        const { low = Infinity, high = -Infinity } = this.seen.get(input) ?? {};
        const span = Number.isNaN(latest)
          ? { low, high }
          : { low: Math.min(low, latest), high: Math.max(high, latest) };
        this.seen.set(input, { ...span, latest, readAt: now() });
      });
    await Promise.all(reads);
  }

  /** All that it has read so far. A temperature gets a margin, since the daemon reads it at other moments. */
  spanOf(input: InputResource, degrees: number): Span {
    const seen = this.seen.get(input);
    if (!seen || Number.isNaN(seen.latest)) return isStallSensor(input) ? { low: 0, high: 1 } : UNKNOWN;
    return widened(seen, degrees * perDegreeOf(input, seen.latest));
  }

  private async read(input: DeviceResource): Promise<number> {
    const { sysfs } = this.devices;
    const located = orUndefined(() => this.devices.track(input).find());
    if (!located || isSleepingGpu(sysfs, located)) return NaN;
    if (input.maxAge && new FileAge().problem(await sysfs.modifiedAt?.(located.readPath), input.maxAge)) return NaN;
    const text = (await readIfPossible(sysfs, located.readPath)) ?? '';
    const flag = faultFlagOf(sysfs, input.selector, located);
    const { value = NaN } = interpretReading(
      input.selector,
      located,
      text,
      flag && (await readIfPossible(sysfs, flag)),
    );
    const sentinel = COLDEST * perDegreeOf(input, value) || -Infinity;
    return new Sensor(input, sentinel).isValid(value) ? value : NaN;
  }
}

/** 0 for what is no temperature. */
function perDegreeOf(input: InputResource, reading: number): number {
  if (input.unit) return PER_DEGREE[input.unit];
  if (!isDevice(input) || !measureOf(input.selector).seemsTemperature) return 0;
  const unit = evidentUnit(reading) ?? (isKernelTemperature(input) ? 'C' : undefined);
  return unit ? PER_DEGREE[unit] : 0;
}
