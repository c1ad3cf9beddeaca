import { driverNamed } from '../../devices/drivers/index.js';
import { isSleepingGpu, maySleep } from '../../devices/gpu-sleep.js';
import type { WritableFile } from '../../devices/output-rules.js';
import { now } from '../../system/time.js';

/** In seconds. Each look at a GPU restarts its idle timer of 5 s, so one that may sleep is looked at no more often. */
const LOOK_PERIOD = 15;

/** Lets the GPU behind an output sleep. For any other device it does nothing. */
export class GpuRest {
  isAsleep = false;
  private gpu: WritableFile | undefined;
  private lookedAt = -Infinity;

  /** Call before each write. */
  follow(file: WritableFile): void {
    this.gpu = driverNamed(file.driver).isGpu ? file : undefined;
  }

  /** Returns whether it has fallen asleep or woken. */
  hasChanged(): boolean {
    const wasAsleep = this.isAsleep;
    this.isAsleep = this.gpu !== undefined && isSleepingGpu(this.gpu.sysfs, this.gpu);
    return this.isAsleep !== wasAsleep;
  }

  /** Whether its files may be read back now. */
  allowsLook(): boolean {
    const { gpu } = this;
    if (this.isAsleep || (gpu && now() < this.lookedAt + LOOK_PERIOD && maySleep(gpu.sysfs, gpu))) return false;
    this.lookedAt = now();
    return true;
  }
}
