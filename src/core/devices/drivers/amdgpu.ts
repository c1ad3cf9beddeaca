import type { Sysfs } from '../../system/sysfs.js';
import type { DriverOddities, FanObstacle } from '../driver.js';

const FAN_CURVE = 'device/gpu_od/fan_ctrl/fan_curve';
/** The generation of the graphics core, which is 11 for RDNA3. */
const GENERATION = 'device/ip_discovery/die/0/GC/0/major';
const RDNA3 = 11;

const NO_OVERDRIVE: FanObstacle = {
  reason: 'this card takes only a fan curve, and has none while overdrive is off',
  remedy: 'Add bit 0x4000 to amdgpu.ppfeaturemask on the kernel command line, or leave the fan to its firmware.',
};

const hasCurve = (sysfs: Sysfs, directory: string) => sysfs.access(`${directory}/${FAN_CURVE}`).exists;

function needsCurve(sysfs: Sysfs, directory: string): boolean {
  const duty = sysfs.access(`${directory}/pwm1`);
  return duty.exists && (!duty.writable || Number(sysfs.label(`${directory}/${GENERATION}`)) >= RDNA3);
}

/** AMD's graphics cards, under the present driver and the older one. From RDNA3 on they ignore `pwm1`. */
export const amdgpu: DriverOddities = {
  names: /^(amdgpu|radeon)$/,
  automaticMode: 2,
  fanFiles: (sysfs, directory) => (hasCurve(sysfs, directory) ? [['pwm1', FAN_CURVE]] : []),
  fanObstacle: (sysfs, directory) =>
    !hasCurve(sysfs, directory) && needsCurve(sysfs, directory) ? NO_OVERDRIVE : undefined,
  alwaysReturnsToFirmware: hasCurve,
  stopsFanByItself: hasCurve,
  isGpu: true,
};
