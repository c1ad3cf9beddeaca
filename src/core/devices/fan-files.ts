import { readInteger, wholeInteger, writeInsistently } from './attribute-io.js';
import type { ModeFileRules } from './driver.js';
import { driverNamed } from './drivers/index.js';
import { orFullSpeed } from './fan-hand-back.js';
import { Fan, runsByItself } from './fan.js';
import type { SpecialFile, WritableFile } from './output-rules.js';
import { PLAIN_FILE_RULES } from './plain-file-rules.js';

const USUAL_MODE_RULES: ModeFileRules = {
  ...PLAIN_FILE_RULES,
  async handBack(file, { found, idleValues }) {
    const dutyPath = file.writePath.replace(/_enable$/, '');
    const fan = new Fan({ ...file, readPath: dutyPath, writePath: dutyPath });
    const idleMode = idleValues.map(wholeInteger).findLast((each) => runsByItself(fan.driver, each));
    const mode = wholeInteger(found.value) ?? idleMode ?? fan.driver.automaticMode;
    if (mode === undefined) {
      if (runsByItself(fan.driver, await fan.readMode())) return undefined;
      await fan.runAtFullSpeed();
      return 'full speed, because its first mode is not known';
    }
    if (mode === 0 && fan.driver.modeZero === 'off' && (await fan.readDuty()) !== 0) return undefined;
    const isBarred = fan.driver.fanObstacle?.(file.sysfs, file.directory, dutyPath.replace(/.*\//, '')) !== undefined;
    // A driver that refuses every write has kept its mode. One that has no duty at all still takes a mode.
    if (isBarred && file.sysfs.access(dutyPath).exists && (await fan.readMode()) === mode) return undefined;
    await orFullSpeed(fan, fan.writeMode(mode));
    return String(mode);
  },
};

function modeRulesOf({ driver }: WritableFile): ModeFileRules {
  return { ...USUAL_MODE_RULES, ...driverNamed(driver).modeFileRules?.(USUAL_MODE_RULES) };
}

/** A `pwmN_enable` that a config writes as a plain file. */
export const FAN_MODE_FILE: SpecialFile = {
  paths: /\/pwm\d+_enable$/,
  isSwitch: true,
  foundWith({ realPath }, foundAt) {
    const mode = foundAt(realPath.replace(/_enable$/, ''))?.mode;
    return mode === undefined ? undefined : { value: String(mode) };
  },
  find: (file) => modeRulesOf(file).find(file),
  write: (file, mode) => modeRulesOf(file).write(file, mode, true),
  refreshPeriod: (file) => modeRulesOf(file).refreshPeriod?.(file),
  leaveAt: (file, mode, found) =>
    modeRulesOf(file).leaveAt?.(file, mode, found) ?? modeRulesOf(file).write(file, mode, true),
  handBackInWords: () => 'gets back the mode that it had before the start',
  handBack: (file, facts) => modeRulesOf(file).handBack(file, facts),
};

/** A hwmon fan's speed in rpm. It gets the most that it had at first, has now, or is wanted to have. */
export const FAN_TARGET_FILE: SpecialFile = {
  paths: /\/fan\d+_target$/,
  handBackInWords: () => 'keeps the higher of its first and its last speed',
  async handBack({ sysfs, writePath }, { found, unapplied }) {
    const present = await readInteger(sysfs, writePath);
    if (present === undefined) return undefined;
    const speed = Math.max(present, wholeInteger(found.value) ?? 0, wholeInteger(unapplied) ?? 0);
    if (speed > present) await writeInsistently(sysfs, writePath, speed);
    return String(speed);
  },
};
