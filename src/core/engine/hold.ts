import { Sensor } from './sensor.js';

/** Keeps a voter from lowering its controls after a reload or a crash, until it has seen all that it watches. */
export class Hold {
  /**
   * `levels` has one for each of the voter's controls. `gaps` are names with nothing behind them, which no reading
   * can fill: only another reload ends such a hold.
   */
  constructor(
    readonly levels: Float64Array,
    private awaited: Sensor[],
    readonly gaps: string[] = [],
  ) {}

  /** The votes of a halt that had fired before a crash. They stand for as long as this does. */
  confirmed: Float64Array | undefined;

  /** The devices that have not given a reading yet. */
  get unread(): readonly Sensor[] {
    return this.awaited;
  }

  /** Call after each good reading of the voter's sensor. */
  isOver(): boolean {
    if (this.awaited.some(hasReading)) this.awaited = this.awaited.filter((sensor) => !hasReading(sensor));
    return this.awaited.length === 0 && this.gaps.length === 0;
  }
}

function hasReading({ value }: Sensor): boolean {
  return !Number.isNaN(value);
}
