import type { FirmwareCurve, PlantFan } from './types.js';

/** It is flat beyond its ends. */
function dutyAt({ points }: FirmwareCurve, celsius: number): number {
  const below = points.findLastIndex((point) => point.celsius <= celsius);
  const [low, high] = [points[below], points[below + 1]];
  if (!low || !high) return (low ?? high)!.duty;
  return low.duty + ((high.duty - low.duty) * (celsius - low.celsius)) / (high.celsius - low.celsius);
}

/** A fan in motion. Duties and speeds are from 0 to 1. */
export class Fan {
  /** What it is driven at. */
  duty: number;
  /** The same as the duty, or 0 while it stands. */
  speed = 0;
  private isBlocked = false;
  /** The duty that it had when the config took it. Absent while the config does not drive it. */
  private foundAt: number | undefined;
  /** The temperature as its firmware has averaged it. */
  private sensed: number;

  constructor(
    readonly fan: PlantFan,
    ambient: number,
  ) {
    this.sensed = ambient;
    this.duty = fan.firmware ? dutyAt(fan.firmware, ambient) : (fan.duty ?? 0);
    this.turn(true);
  }

  /** The config means it to turn, and nothing but too low a duty keeps it from that. */
  get isUnderdriven(): boolean {
    return this.foundAt !== undefined && this.duty > 0 && this.speed === 0 && !this.isBlocked;
  }

  drive(duty: number): void {
    this.foundAt ??= this.duty;
    this.duty = Math.min(1, Math.max(0, duty));
    this.turn(false);
  }

  /** As on exit: to its firmware, or else at the higher of its first and its present duty. */
  handBack(): void {
    const { firmware } = this.fan;
    this.duty = firmware ? dutyAt(firmware, this.sensed) : Math.max(this.duty, this.foundAt ?? 0);
    this.foundAt = undefined;
    this.turn(firmware !== undefined);
  }

  block(isBlocked: boolean): void {
    if (isBlocked === this.isBlocked) return;
    this.isBlocked = isBlocked;
    this.turn(this.foundAt === undefined);
  }

  /** Lets its firmware see `celsius` for some seconds. */
  followFirmware(firmware: FirmwareCurve, celsius: number, seconds: number): void {
    this.sensed += (celsius - this.sensed) * (firmware.seconds ? -Math.expm1(-seconds / firmware.seconds) : 1);
    if (this.foundAt !== undefined) return;
    this.duty = dutyAt(firmware, this.sensed);
    this.turn(true);
  }

  /** Firmware knows its fan, and gives it the push that it needs to start. */
  private turn(isPushed: boolean): void {
    const { stopDuty = 0, startDuty = stopDuty } = this.fan;
    const least = this.speed > 0 || isPushed ? stopDuty : startDuty;
    this.speed = this.isBlocked || this.duty < least ? 0 : this.duty;
  }
}
