import { type Driver, type DriverOddities, USUAL_DRIVER } from '../driver.js';
import { acpiCpufreq, acpiProcessor } from './acpi-processor.js';
import { amdgpu } from './amdgpu.js';
import { applesmc } from './applesmc.js';
import { asusCustomFanCurve } from './asus-custom-fan-curve.js';
import { asus } from './asus.js';
import { coretemp } from './coretemp.js';
import { dellSmm } from './dell-smm.js';
import { drivetemp } from './drivetemp.js';
import { intelPowerclamp } from './intel-powerclamp.js';
import { it87 } from './it87.js';
import { k10temp } from './k10temp.js';
import { nct6775 } from './nct6775.js';
import { liquidCoolers } from './liquid-coolers.js';
import { nouveau } from './nouveau.js';
import { nvme } from './nvme.js';
import { platformProfile } from './platform-profile.js';
import { pstate } from './pstate.js';
import { pwmFanDriver } from './pwm-fan.js';
import { qualcommTsens } from './qualcomm-tsens.js';
import { raspberryPi } from './raspberry-pi.js';
import { thinkpad } from './thinkpad.js';
import { x86PkgTemp } from './x86-pkg-temp.js';

/** Every driver that does something its own way. */
export const DRIVERS: readonly DriverOddities[] = [
  acpiCpufreq,
  acpiProcessor,
  amdgpu,
  applesmc,
  asus,
  asusCustomFanCurve,
  coretemp,
  dellSmm,
  drivetemp,
  intelPowerclamp,
  it87,
  k10temp,
  nct6775,
  liquidCoolers,
  nouveau,
  nvme,
  platformProfile,
  pstate,
  pwmFanDriver,
  qualcommTsens,
  raspberryPi,
  thinkpad,
  x86PkgTemp,
];

const COMPLETE = DRIVERS.map((oddities) => ({ ...USUAL_DRIVER, ...oddities }));
/** It is asked for every reading. */
const BY_NAME = new Map<string | null | undefined, Driver>();

/** `name` is a chip's `name`, or the `type` of a zone or a cooling device. */
export function driverNamed(name: string | null | undefined): Driver {
  if (!BY_NAME.has(name)) BY_NAME.set(name, COMPLETE.find(({ names }) => names?.test(name ?? '')) ?? USUAL_DRIVER);
  return BY_NAME.get(name)!;
}
