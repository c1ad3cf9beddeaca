import { readInteger, succeeds, wholeInteger } from './attribute-io.js';
import type { FanRules } from './driver.js';
import { driverNamed } from './drivers/index.js';
import { handBackFan } from './fan-hand-back.js';
import { startIfStanding } from './fan-start.js';
import { driverOfFan, Fan, flipped, modePath } from './fan.js';
import { clampedValue, isRounded, refusal, type WritableFile } from './output-rules.js';
import { PLAIN_FILE_RULES } from './plain-file-rules.js';

/** What certainly keeps its driver from obeying. A plain file is written all the same. */
function firmObstacle({ sysfs, directory, driver, fanChannel }: WritableFile) {
  const obstacle = fanChannel && driverNamed(driver).fanObstacle?.(sysfs, directory, fanChannel);
  return obstacle && !obstacle.mayWork ? obstacle : undefined;
}

/** For a fan with a `pwmN`. What is found is recorded as the file holds it, so it outlasts a change of `inverted`. */
const USUAL_FAN_RULES: FanRules = {
  find: (file) => new Fan(file).find(),
  findAgain: (file, found, wasTakenOver) => new Fan(file).findAgain(found, wasTakenOver),
  async write(file, wanted, mayTakeOver) {
    const fan = new Fan(file);
    const duty = clampedValue(wanted, fan.driver.fullDuty);
    if (mayTakeOver) await fan.drive(Number(duty));
    // This is enough for a fan that is manual already, and one that is not has its firmware meanwhile.
    else await succeeds(fan.writeDuty(Number(duty)));
    return duty;
  },
  async readValue(file) {
    const held = await readInteger(file.sysfs, file.writePath);
    return held === undefined ? undefined : flipped(file, held);
  },
  shows(file, written, seen) {
    const [asked, shown] = [flipped(file, Number(written)), Number(seen)];
    return isRounded(asked, shown) || Math.abs(shown - driverNamed(file.driver).dutyReadBack(asked)) <= 1;
  },
  isTakenAway(file, text, written) {
    const [driver, mode] = [driverNamed(file.driver), wholeInteger(text)];
    // Several chips show manual mode at their highest duty as mode 0.
    const isAtTop = driver.modeZero === 'full speed' && flipped(file, Number(written)) === driver.fullDuty;
    return mode !== undefined && !driver.isManualMode(mode) && !(mode === 0 && isAtTop);
  },
  async fallBack(file, { mode }, foundAt) {
    if (!file.isPlain) return new Fan(file).fallBack(mode);
    // Only a mode that the config writes too will be put back, by that and on exit.
    const found = foundAt(modePath(file));
    if (found) await new Fan(file).fallBack(wholeInteger(found.value));
  },
  mayBeOurs(file, { mode }) {
    const { isManualMode, hasFalseModeZero } = driverOfFan(file);
    return mode !== undefined && (isManualMode(mode) || (mode === 0 && hasFalseModeZero === true));
  },
  handBack: handBackFan,
};

const PLAIN_DUTY_RULES: FanRules = { ...USUAL_FAN_RULES, write: (...call) => PLAIN_FILE_RULES.write(...call) };

/** Writes an `on-exit` value. Where a driver has rules of its own, a controller sets the speed and starts the fan. */
export async function leaveFanAt(file: WritableFile, value: string): Promise<string> {
  const rules = file.isPlain ? PLAIN_FILE_RULES : fanRulesOf(file);
  if (driverNamed(file.driver).fanRules?.(file, USUAL_FAN_RULES)) return rules.write(file, value, true);
  const fan = new Fan(file);
  const before = await fan.readDuty();
  const written = await rules.write(file, value, true);
  await startIfStanding(fan, file, before, Number(written));
  return written;
}

/** The rules that drive this fan: the usual ones, as far as its driver has none of its own. */
export function fanRulesOf(file: WritableFile): FanRules {
  if (file.isPlain) return { ...PLAIN_DUTY_RULES, ...driverNamed(file.driver).plainDutyRules?.(PLAIN_DUTY_RULES) };
  const rules = { ...USUAL_FAN_RULES, ...driverNamed(file.driver).fanRules?.(file, USUAL_FAN_RULES) };
  const obstacle = firmObstacle(file);
  if (!obstacle) return rules;
  return {
    ...rules,
    write: () => Promise.reject(refusal(obstacle.reason)),
    fallBack: undefined,
    refreshPeriod: undefined,
    // A fan that never left its firmware has nothing to get back.
    async handBack(_, facts) {
      const fan = new Fan(file);
      const mode = await fan.readMode();
      const wasTaken = mode !== undefined && fan.driver.isManualMode(mode) && mode !== facts.found.mode;
      return wasTaken ? rules.handBack(file, facts) : undefined;
    },
  };
}
