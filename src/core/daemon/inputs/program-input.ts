import type { ProgramResource } from '../../config/types.js';
import { readProgram } from '../../devices/program-reading.js';
import type { CaptureProgram, RunningProgram } from '../../system/programs.js';
import { Input, type ReadOutcome } from './input.js';

/** In seconds: how long a program that was killed at its time limit may take to go. */
const TIME_TO_DIE = 0.5;

/** A sensor that is a program. A run is pending until its process has gone, so there are never two. */
export class ProgramInput extends Input<ProgramResource> {
  readonly tracker = undefined;
  private running: RunningProgram | undefined;
  private closed = false;

  constructor(
    private readonly capture: CaptureProgram | undefined,
    resource: ProgramResource,
  ) {
    super(resource);
  }

  override get timeLimit(): number {
    return this.resource.timeLimit + TIME_TO_DIE;
  }

  close(): void {
    this.closed = true;
    this.running?.kill();
  }

  protected async takeReading(): Promise<ReadOutcome> {
    const { resource } = this;
    if (!this.capture || this.closed) return { problem: 'programs are not run here' };
    this.running = this.capture(resource.words, resource.timeLimit);
    const result = await this.running.ended;
    this.running = undefined;
    return readProgram(resource, result);
  }
}
