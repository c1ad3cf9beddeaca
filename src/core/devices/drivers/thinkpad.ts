import type { Sysfs } from '../../system/sysfs.js';
import { now } from '../../system/time.js';
import { readIfPossible, readInteger, succeeds, wholeInteger, writeInsistently } from '../attribute-io.js';
import { listChips } from '../classes.js';
import type { DriverOddities, FanObstacle, FanRules, ModeFileRules } from '../driver.js';
import { type FoundSetting, refusal, type SpecialFile, type WritableFile } from '../output-rules.js';
import { PLAIN_FILE_RULES } from '../plain-file-rules.js';
import { perRun } from '../run-memory.js';

const NAME = /^thinkpad$/;
const FAN_CONTROL = '/sys/module/thinkpad_acpi/parameters/fan_control';
const WATCHDOG = '/sys/bus/platform/drivers/thinkpad_hwmon/fan_watchdog';
const [MANUAL, FIRMWARE] = [1, 2];
const AUTOMATIC_LEVEL = 'level auto';
/** A level may be written as the controller's own bits, such as 127, and then reads back as a word. */
const [FULL_SPEED_BIT, AUTOMATIC_BIT] = [0x40, 0x80];
/** In seconds: the watchdog gives the fan to the firmware when nothing has been written for this long. */
const TIMEOUT = 30;
/** Two feeds in a row may be late. */
const FEEDS_PER_TIMEOUT = 3;

const [TOP_DUTY, TOP_LEVEL] = ['255', 'level 7'];
/** In seconds: how long the top level stands when it is not ours. The firmware sets it in an emergency. */
const EMERGENCY_TIME = 60;
/** In seconds: a longer wait for a plain mode's read would let the duty overtake it, and be ignored. */
const MODE_PATIENCE = 0.05;

const NO_FAN_CONTROL: FanObstacle = {
  reason: 'the module thinkpad_acpi needs the option fan_control=1',
  remedy: 'Put "options thinkpad_acpi fan_control=1" in /etc/modprobe.d/thinkpad_acpi.conf, and reboot.',
};

const obstacle = (sysfs: Sysfs) => (sysfs.label(FAN_CONTROL) === 'N' ? NO_FAN_CONTROL : undefined);

/** What has been written to plain files. `timeout` is the config's own. */
const commanded = perRun((): { timeout?: number; isManual?: boolean; isOffered?: boolean } => ({}));

/** The driver answers this file from memory. */
function watchdogOf({ sysfs, directory, isPlain }: WritableFile): { path: string; timeout: number } | undefined {
  const chip = isPlain ? listChips(sysfs).find(({ name }) => NAME.test(name ?? ''))?.directory : directory;
  for (const path of [...(chip ? [`${chip}/device/driver/fan_watchdog`] : []), WATCHDOG]) {
    const timeout = wholeInteger(sysfs.label(path));
    if (timeout !== undefined) return { path, timeout };
  }
  return undefined;
}

/** The config's own timeout, which may not have been written yet. */
function askedTimeout(file: WritableFile): number | undefined {
  const path = watchdogOf(file)?.path;
  const realPath = path && file.sysfs.realPath(path);
  return commanded(file).timeout ?? wholeInteger(realPath && file.drivenAt?.(realPath));
}

const isSetByConfig = (file: WritableFile) => askedTimeout(file) !== undefined;

/** A timeout that someone has set already is kept. Cooling comes first, so a failure waits for the next feed. */
async function arm(file: WritableFile): Promise<void> {
  const watchdog = watchdogOf(file);
  if (watchdog?.timeout === 0 && !isSetByConfig(file))
    await succeeds(writeInsistently(file.sysfs, watchdog.path, TIMEOUT));
}

function feedingPeriod(file: WritableFile): number | undefined {
  const [shown, asked] = [watchdogOf(file)?.timeout, askedTimeout(file)];
  const willBeArmed = asked === undefined && (shown !== undefined || commanded(file).isOffered);
  if (!shown && !asked && !willBeArmed) return undefined;
  return Math.min(shown || TIMEOUT, asked || TIMEOUT, TIMEOUT) / FEEDS_PER_TIMEOUT;
}

function withWatchdog(file: WritableFile, found: FoundSetting): FoundSetting {
  const watchdog = watchdogOf(file);
  return watchdog ? { ...found, beside: { watchdog: String(watchdog.timeout) } } : found;
}

/** Only once the fan is safe by itself. */
async function restoreWatchdog(file: WritableFile, { beside }: FoundSetting): Promise<void> {
  const [watchdog, first] = [watchdogOf(file), wholeInteger(beside?.watchdog)];
  if (watchdog && first !== undefined && first !== watchdog.timeout)
    await writeInsistently(file.sysfs, watchdog.path, first);
}

/** `wasBelowTop` says that our last write left the fan below the top level. */
const emergency = perRun((): { wasBelowTop?: boolean; ends?: number } => ({}));

/** Calls `write`, and tells it whether the top level has to stand. The heat may be where the config has no sensor. */
async function heedingEmergency(
  file: WritableFile,
  asksForLess: boolean,
  showsTop: () => Promise<boolean>,
  write: (keepsTop: boolean) => Promise<string>,
): Promise<string> {
  const state = emergency(file);
  if (asksForLess && state.wasBelowTop && (await showsTop())) state.ends = now() + EMERGENCY_TIME;
  if (state.ends !== undefined && now() >= state.ends) state.ends = undefined;
  // Only a running daemon would lower it again.
  const keepsTop = asksForLess && state.ends !== undefined && file.drivenAt !== undefined;
  state.wasBelowTop = false;
  const written = await write(keepsTop);
  state.wasBelowTop = asksForLess && !keepsTop;
  return written;
}

/** An emergency ends with a write too. */
function refreshPeriod(file: WritableFile): number | undefined {
  return feedingPeriod(file) ?? (emergency(file).ends === undefined ? undefined : EMERGENCY_TIME);
}

function writeDuty(usual: FanRules, file: WritableFile, wanted: string, mayTakeOver: boolean): Promise<string> {
  // In other modes the duty shows the last manual level.
  const showsTop = async () =>
    (await readIfPossible(file.sysfs, file.writePath)) === TOP_DUTY &&
    (await readInteger(file.sysfs, `${file.writePath}_enable`)) === MANUAL;
  return heedingEmergency(file, Number(wanted) >> 5 < 7, showsTop, (keepsTop) =>
    usual.write(file, keepsTop ? TOP_DUTY : wanted, mayTakeOver),
  );
}

function watchedFan(_: WritableFile, usual: FanRules): Partial<FanRules> {
  return {
    find: async (file) => withWatchdog(file, await usual.find(file)),
    async write(file, wanted, mayTakeOver) {
      await arm(file);
      return writeDuty(usual, file, wanted, mayTakeOver);
    },
    refreshPeriod,
    async handBack(file, facts) {
      emergency(file).wasBelowTop = false;
      // Even a fan that was found at a fixed level has nobody to drive it after us.
      const found = facts.found.mode === MANUAL ? { ...facts.found, mode: FIRMWARE } : facts.found;
      const restored = await usual.handBack(file, { ...facts, found });
      if (found.beside?.watchdog === '0') await restoreWatchdog(file, found);
      return restored;
    },
  };
}

/** Writing the mode takes the fan, and writing it again feeds the watchdog. */
function watchedMode(usual: ModeFileRules): Partial<ModeFileRules> {
  async function write(file: WritableFile, mode: string): Promise<string> {
    const takesFan = Number(mode) !== FIRMWARE;
    if (takesFan && !obstacle(file.sysfs)) await arm(file);
    // Manual mode sets the level that the driver last saw. This read shows it an emergency's, which would else be undone.
    const present = takesFan ? await readInteger(file.sysfs, file.writePath, MODE_PATIENCE) : FIRMWARE;
    // After any other mode that level may be the top one, with no emergency behind it.
    if (present !== undefined && present !== MANUAL) emergency(file).wasBelowTop = false;
    await usual.write(file, mode, true);
    commanded(file).isManual = takesFan;
    return mode;
  }
  async function giveBack(file: WritableFile, found: FoundSetting, giving: Promise<string | undefined>) {
    const restored = await giving;
    commanded(file).isManual = false;
    if (found.beside?.watchdog === '0') await restoreWatchdog(file, found);
    return restored;
  }
  return {
    find: async (file) => withWatchdog(file, await usual.find(file)),
    write,
    refreshPeriod: (file) => (commanded(file).isManual ? feedingPeriod(file) : undefined),
    leaveAt: (file, mode, found) =>
      Number(mode) === FIRMWARE ? giveBack(file, found, write(file, mode)) : write(file, mode),
    handBack(file, facts) {
      const found = Number(facts.found.value) === MANUAL ? { ...facts.found, value: String(FIRMWARE) } : facts.found;
      return giveBack(file, found, usual.handBack(file, { ...facts, found }));
    },
  };
}

const commandOf = (value: string) => value.split(/\s/)[0]!;

function levelIn(text: string): string {
  const level = /^level:?\s+(\S+)/m.exec(text)?.[1];
  if (level === undefined) return '';
  if (level === 'disengaged' || Number(level) & FULL_SPEED_BIT) return 'level full-speed';
  return Number(level) & AUTOMATIC_BIT ? AUTOMATIC_LEVEL : `level ${level}`;
}

/** For a machine that shows no `fan_watchdog`. The file in /proc lists the commands that it takes. */
async function offersWatchdog(file: WritableFile): Promise<boolean> {
  const listed = async () => /^commands:\s+watchdog/m.test((await readIfPossible(file.sysfs, file.writePath)) ?? '');
  return (commanded(file).isOffered ||= await listed());
}

async function findLevel(file: WritableFile): Promise<FoundSetting> {
  const found = await PLAIN_FILE_RULES.find(file);
  if (watchdogOf(file)) return withWatchdog(file, found);
  // It cannot be read there, and is off unless someone has set it.
  return (await offersWatchdog(file)) ? { ...found, beside: { watchdog: '0' } } : found;
}

async function command(file: WritableFile, value: string): Promise<string> {
  const { sysfs, writePath } = file;
  if (obstacle(sysfs)) throw refusal(NO_FAN_CONTROL.reason);
  const timeout = /(?:^|,)watchdog\s+(\d+)/.exec(value)?.[1];
  if (timeout !== undefined) commanded(file).timeout = Number(timeout);
  const takesFan = /(^|,)(level (?!auto)|disable|speed)/.test(value);
  if (takesFan && watchdogOf(file)) await arm(file);
  else if (takesFan && !commanded(file).isManual && !isSetByConfig(file) && (await offersWatchdog(file)))
    await writeInsistently(sysfs, writePath, `watchdog ${TIMEOUT}`);
  await writeInsistently(sysfs, writePath, value);
  if (takesFan || timeout === undefined) commanded(file).isManual = takesFan;
  return value;
}

function setLevel(file: WritableFile, value: string): Promise<string> {
  if (commandOf(value) !== 'level') return command(file, value);
  const showsTop = async () => levelIn((await readIfPossible(file.sysfs, file.writePath)) ?? '') === TOP_LEVEL;
  return heedingEmergency(file, /^level (auto|[0-6])$/.test(value), showsTop, (keepsTop) =>
    command(file, keepsTop ? TOP_LEVEL : value),
  );
}

async function giveLevelToFirmware(file: WritableFile, found: FoundSetting): Promise<string | undefined> {
  const { sysfs, writePath } = file;
  if (obstacle(sysfs) && levelIn((await readIfPossible(sysfs, writePath)) ?? '') === AUTOMATIC_LEVEL) return undefined;
  await writeInsistently(sysfs, writePath, AUTOMATIC_LEVEL);
  Object.assign(commanded(file), { timeout: undefined, isManual: false });
  if (watchdogOf(file)) await restoreWatchdog(file, found);
  else if (found.beside?.watchdog !== undefined) {
    await writeInsistently(sysfs, writePath, `watchdog ${found.beside.watchdog}`);
    // An ordinary file shows only the last command.
    if (sysfs.root !== undefined) await writeInsistently(sysfs, writePath, AUTOMATIC_LEVEL);
  }
  return AUTOMATIC_LEVEL;
}

/** It takes commands such as `level 3` and `watchdog 30`, and reads as several lines, one of them a changing speed. */
const PROC_FAN: SpecialFile = {
  paths: /\/proc\/acpi\/ibm\/fan$/,
  obstacle,
  find: findLevel,
  write: setLevel,
  keyOf: commandOf,
  coolingOf: (value) =>
    /^level (full-speed|disengaged)$/.test(value) ? Infinity : wholeInteger(/^level (.*)$/.exec(value)?.[1]),
  readsBack: (_, value) => commandOf(value) === 'level',
  settingIn: levelIn,
  refreshPeriod: (file) => (commanded(file).isManual ? refreshPeriod(file) : undefined),
  leaveAt: (file, value, found) =>
    value === AUTOMATIC_LEVEL ? giveLevelToFirmware(file, found) : command(file, value),
  handBackInWords: () => 'goes back to its firmware',
  handBack: (file, { found }) => giveLevelToFirmware(file, found),
};

/** A ThinkPad's embedded controller. Its fan has eight levels, and its driver a watchdog. */
export const thinkpad: DriverOddities = {
  names: NAME,
  misnomer: { written: /^thinkpad[-_](acpi|hwmon)$/, chip: 'thinkpad' },
  dutyReadBack: (duty) => Math.floor(((duty >> 5) * 255) / 7),
  automaticMode: FIRMWARE,
  isNeverInverted: true,
  lowestTurningDuty: 32,
  // A register of all ones is no speed.
  isFalseSpeed: (rpm) => rpm < 0 || rpm === 0xffff,
  fanObstacle: obstacle,
  fanRules: watchedFan,
  plainDutyRules: (usual) => ({
    write: (...call) => writeDuty(usual, ...call),
    refreshPeriod: (file) => (emergency(file).ends === undefined ? undefined : EMERGENCY_TIME),
  }),
  modeFileRules: watchedMode,
  alwaysReturnsToFirmware: () => true,
  files: [PROC_FAN],
  coolsProcessor: true,
  processorInputs: { nearby: /^temp1$/i },
};
