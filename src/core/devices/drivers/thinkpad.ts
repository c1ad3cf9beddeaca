import { wholeInteger, writeInsistently } from '../attribute-io.js';
import type { DriverOddities, FanObstacle } from '../driver.js';
import type { SpecialFile } from '../output-rules.js';

const FAN_CONTROL = '/sys/module/thinkpad_acpi/parameters/fan_control';

const NO_FAN_CONTROL: FanObstacle = {
  reason: 'the module thinkpad_acpi needs the option fan_control=1',
  remedy: 'Put "options thinkpad_acpi fan_control=1" in /etc/modprobe.d/thinkpad_acpi.conf, and reboot.',
};

const commandOf = (value: string) => value.split(/\s/)[0]!;

/** It takes commands such as `level 3` and `watchdog 30`, and reads as several lines, one of them a changing speed. */
const PROC_FAN: SpecialFile = {
  paths: /\/proc\/acpi\/ibm\/fan$/,
  keyOf: commandOf,
  coolingOf: (value) =>
    /^level (full-speed|disengaged)$/.test(value) ? Infinity : wholeInteger(/^level (.*)$/.exec(value)?.[1]),
  readsBack: (_, value) => commandOf(value) === 'level',
  settingIn(text) {
    const level = /^level:?\s+(\S+)/m.exec(text)?.[1];
    return level === undefined ? '' : `level ${level === 'disengaged' ? 'full-speed' : level}`;
  },
  // Even a fan that was found at a fixed level has nobody to drive it after us.
  async handBack({ sysfs, writePath }) {
    await writeInsistently(sysfs, writePath, 'level auto');
    return 'level auto';
  },
};

/** A ThinkPad's embedded controller. Its fan has eight levels. */
export const thinkpad: DriverOddities = {
  names: /^thinkpad$/,
  dutyReadBack: (duty) => Math.floor(((duty >> 5) * 255) / 7),
  automaticMode: 2,
  lowestTurningDuty: 32,
  // Some controllers show all ones while the speed changes.
  isFalseSpeed: (rpm) => rpm < 0 || rpm === 0xffff,
  fanObstacle: (sysfs) => (sysfs.label(FAN_CONTROL) === 'N' ? NO_FAN_CONTROL : undefined),
  alwaysReturnsToFirmware: () => true,
  files: [PROC_FAN],
  coolsProcessor: true,
  processorInputs: { nearby: /^temp1$/i },
  fanControlOption: {
    module: 'thinkpad_acpi',
    option: 'fan_control=1',
    file: FAN_CONTROL,
  },
};
