/** In °C: more than noise explains. */
const LARGE_ERROR = 3;
/** To alternate between two neighbouring states is no fault of the gains. */
const LEAST_JUMP = 2;
const LEAST_SHARE = 0.1;
const STEPS_TO_RECOVER = 4;

/**
 * Default gains are too high for a die that follows its throttle within one step: each correction overshoots more
 * than the last. This halves them after such a step, and doubles them again while a large error lasts.
 */
export class Damper {
  /** Of the default gains. */
  share = 1;
  private error = 0;
  private stepsFarOff = 0;

  /** `error` is in °C over the target, and `jump` is how many states the step before added. */
  observe(error: number, jump: number): void {
    const crossed = error * this.error < 0;
    const corrected = jump * Math.sign(this.error) >= LEAST_JUMP;
    if (crossed && corrected && Math.abs(error - this.error) > LARGE_ERROR)
      this.share = Math.max(LEAST_SHARE, this.share / 2);

    this.stepsFarOff = crossed || Math.abs(error) < LARGE_ERROR ? 0 : this.stepsFarOff + 1;
    if (this.stepsFarOff >= STEPS_TO_RECOVER) this.share = Math.min(1, this.share * 2);
    this.error = error;
  }
}
