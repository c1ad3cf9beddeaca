/** What single drivers do differently. `driver` is a chip's `name` or a cooling device's `type`. */

/** nouveau takes a duty in percent. */
export function fullDuty(driver: string | undefined): number {
  return driver === 'nouveau' ? 100 : 255;
}

/** Whether a `pwmN_enable` value leaves the duty to us. pwm-fan has three manual modes, and its 0 is "off". */
export function isManualMode(driver: string | undefined, mode: number): boolean {
  return mode === 1 || (driver === 'pwmfan' && mode > 1);
}

/** Whether `cur_state` reads back what was asked for. intel_powerclamp gives -1, a cut target or a measured share. */
export function readsBackState(driver: string | undefined): boolean {
  return driver !== 'intel_powerclamp';
}

/** Whether a temperature is a driver's stand-in for "no reading". */
export function isFalseTemperature(driver: string | undefined, value: number): boolean {
  // nouveau passes a negative errno off as the value.
  return driver === 'nouveau' && value < 0 && value > -4096;
}

/** With pwm-fan, mode 0 stops the fan; with nouveau, it leaves it at its last duty. */
export function modeZeroIsFullSpeed(driver: string | undefined): boolean {
  return driver !== 'pwmfan' && driver !== 'nouveau';
}

/** The mode to hand back where `pwmN_enable` cannot be read. */
export function automaticMode(driver: string | undefined): number | undefined {
  return driver === 'dell_smm' ? 2 : undefined;
}

/** What `pwmN` reads after `duty` was written. A ThinkPad's fan has eight levels. */
export function dutyReadBack(driver: string | undefined, duty: number): number {
  return driver === 'thinkpad' ? Math.floor(((duty >> 5) * 255) / 7) : duty;
}
