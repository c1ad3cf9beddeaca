import { AcpiFan } from './acpi-fan.js';
import { AcpiProcessor } from './acpi-processor.js';
import { AmdgpuRdna3, AmdgpuRdna3WithoutOverdrive, AmdgpuRdna4 } from './amdgpu-rdna3.js';
import { Amdgpu, AmdgpuAsRawFiles } from './amdgpu.js';
import { AppleSmc, AppleSmcAsPwm } from './applesmc.js';
import { AsusCustomFanCurve } from './asus-custom-fan-curve.js';
import { Asus, AsusAsPwm, OldAsus } from './asus.js';
import { Battery } from './battery.js';
import { Coretemp } from './coretemp.js';
import { CpufreqTable } from './cpufreq.js';
import { DellSmm, DellSmmSecondFan, DellSmmWithOwnModes, DellSmmWithoutMode } from './dell-smm.js';
import { Devfreq } from './devfreq.js';
import { Drivetemp } from './drivetemp.js';
import { IntelPowerclamp } from './intel-powerclamp.js';
import { It87, OldIt87 } from './it87.js';
import { K10temp } from './k10temp.js';
import { KernelThrottle } from './kernel-throttle.js';
import { ManualFan, InvertedManualFan } from './manual-fan.js';
import { MsmAdc } from './msm-adc.js';
import { Nct6775, InvertedNct6775, Nct6775WithSixFans } from './nct6775.js';
import { Nouveau } from './nouveau.js';
import { Nvme } from './nvme.js';
import { PlatformProfile } from './platform-profile.js';
import { IntelPstate, AmdPstate } from './pstate.js';
import { PwmFan } from './pwmfan.js';
import { Rapl, DisabledRapl } from './rapl.js';
import { RaspberryPi5, RaspberryPi5CoolingDevice } from './raspberry-pi-5.js';
import { RpiVolt } from './rpi-volt.js';
import { ThermalZone, DisabledThermalZone } from './thermal-zone.js';
import { Thinkpad, ThinkpadAsRawFiles, ThinkpadThroughProc, ThinkpadWithoutFanControl } from './thinkpad.js';
import { VendorSensor } from './vendor-sensor.js';
import { VendorTool } from './vendor-tool.js';

/** Every model. One that is listed here is put through the contract test and the fault injection. */
export const MODELS = {
  AcpiFan,
  AcpiProcessor,
  AmdgpuRdna3,
  AmdgpuRdna3WithoutOverdrive,
  AmdgpuRdna4,
  Amdgpu,
  AmdgpuAsRawFiles,
  AppleSmc,
  AppleSmcAsPwm,
  AsusCustomFanCurve,
  Asus,
  AsusAsPwm,
  OldAsus,
  Battery,
  Coretemp,
  CpufreqTable,
  DellSmm,
  DellSmmSecondFan,
  DellSmmWithOwnModes,
  DellSmmWithoutMode,
  Devfreq,
  Drivetemp,
  IntelPowerclamp,
  It87,
  OldIt87,
  K10temp,
  KernelThrottle,
  ManualFan,
  InvertedManualFan,
  MsmAdc,
  Nct6775,
  InvertedNct6775,
  Nct6775WithSixFans,
  Nouveau,
  Nvme,
  PlatformProfile,
  IntelPstate,
  AmdPstate,
  PwmFan,
  Rapl,
  DisabledRapl,
  RaspberryPi5,
  RaspberryPi5CoolingDevice,
  RpiVolt,
  ThermalZone,
  DisabledThermalZone,
  Thinkpad,
  ThinkpadAsRawFiles,
  ThinkpadThroughProc,
  ThinkpadWithoutFanControl,
  VendorSensor,
  VendorTool,
};

const namesOf = (isWanted) => Object.keys(MODELS).filter((name) => isWanted(new MODELS[name]()));

export const OUTPUTS = namesOf((device) => device.declareOutput && !device.staysWithFirmware);
export const FIRMWARE_FANS = namesOf((device) => device.staysWithFirmware);
export const SENSORS = namesOf((device) => device.declareSensor && !device.staysWithFirmware);
