import type { Unit } from '../../devices/kind.js';
import type { ControlState } from '../../engine/control.js';
import { Envelope, type Series } from './envelope.js';
import type { Observer } from './observer.js';
import type { SensorStats } from './sensor-stats.js';

export interface SensorChart extends Series {
  name: string;
  unit: Unit | undefined;
  setPoints: readonly number[];
}

export interface ControlChart extends Series {
  name: string;
}

export interface Charts {
  sensors: SensorChart[];
  controls: ControlChart[];
  /** How many steps of the engine each bucket of points stands for. */
  stride: number;
}

/** The sensors of a report share this many buckets, within the limits for each. */
const BUCKETS = { shared: 8192, fewest: 512, most: 4096 };

/** Collects what the charts draw, in bounded memory. */
export class ChartRecorder implements Observer {
  private readonly readings: Envelope[];
  private readonly levels: Envelope[];

  constructor(
    private readonly sensors: readonly SensorStats[],
    private readonly controls: readonly ControlState[],
  ) {
    const share = 2 * Math.floor(BUCKETS.shared / sensors.length / 2);
    const capacity = Math.max(BUCKETS.fewest, Math.min(BUCKETS.most, share));
    this.readings = sensors.map(() => new Envelope(capacity));
    this.levels = controls.map(() => new Envelope(capacity));
  }

  observe(t: number, events: readonly unknown[], isSample: boolean): void {
    if (!isSample && events.length === 0) return;
    const { sensors, controls, readings, levels } = this;
    for (let index = 0; index < sensors.length; index++) readings[index]!.add(t, sensors[index]!.sensor.value);
    for (let index = 0; index < controls.length; index++) levels[index]!.add(t, controls[index]!.level ?? 0);
  }

  finish(): Charts {
    return {
      sensors: this.sensors.map(({ sensor, unit, setPoints }, index) => ({
        name: sensor.resource.name,
        unit,
        setPoints,
        ...this.readings[index]!.toSeries(),
      })),
      controls: this.controls.map(({ name }, index) => ({ name, ...changesOf(this.levels[index]!.toSeries()) })),
      stride: this.readings[0]?.stride ?? 1,
    };
  }
}

function changesOf({ times, values }: Series): Series {
  const isChange = (_: unknown, index: number) => index === 0 || values[index] !== values[index - 1];
  return { times: times.filter(isChange), values: values.filter(isChange) };
}
