import type { Sysfs } from '../../system/sysfs.js';
import { succeeds, wholeInteger, writeInsistently } from '../attribute-io.js';
import type { DriverOddities, FanObstacle, FanRules } from '../driver.js';
import type { FoundAt, WritableFile } from '../output-rules.js';
import { inChipsTurn, perRun } from '../run-memory.js';

/** A fan is off, low or high, and the driver rounds a duty to the nearest of these. */
const DUTY_PER_STATE = 128;

const BIOS_KEEPS_IT: FanObstacle = {
  reason: 'the BIOS keeps it, since the driver cannot switch that off on this model',
  remedy: 'Most such BIOSes overwrite a duty within seconds. Leave the fan to it, and limit the heat instead.',
  mayWork: true,
};

const filesLike = (sysfs: Sysfs, directory: string, pattern: RegExp) =>
  sysfs.list(directory).flatMap((entry) => (pattern.test(entry) ? `${directory}/${entry}` : []));
const dutyFiles = (sysfs: Sysfs, directory: string) => filesLike(sysfs, directory, /^pwm\d+$/);
const modeFiles = (sysfs: Sysfs, directory: string) => filesLike(sysfs, directory, /^pwm\d+_enable$/);

/** The write-only switch for the BIOS's control of all fans. Later kernels may give each fan a readable mode instead. */
function sharedModeFile(sysfs: Sysfs, directory: string): string | undefined {
  const [only, another] = modeFiles(sysfs, directory);
  if (only === undefined || another !== undefined) return undefined;
  return !sysfs.access(only).readable || dutyFiles(sysfs, directory).length > 1 ? only : undefined;
}

/** The real paths of the fans that have been written and not handed back. Each of them is on record. */
const taken = perRun(() => new Set<string>());

/** The chip's other fans, each with the duty that the daemon holds it to, if it does. */
function otherFans({ sysfs, directory, realPath, drivenAt }: WritableFile) {
  return dutyFiles(sysfs, directory)
    .map((path) => sysfs.realPath(path) ?? path)
    .filter((path) => path !== realPath)
    .map((path) => ({ path, duty: wholeInteger(drivenAt?.(path)) }));
}

/** Fans that nothing drives go as fast as the fastest that is driven, and never stand. */
function followingDuty(file: WritableFile, own = 0): number {
  return Math.min(255, Math.max(DUTY_PER_STATE, own, ...otherFans(file).map(({ duty }) => duty ?? 0)));
}

async function leadIdleFans(file: WritableFile, duty: number): Promise<void> {
  for (const other of otherFans(file))
    if (other.duty === undefined) await writeInsistently(file.sysfs, other.path, duty);
}

/** Outside a running daemon, as for an `on-exit` value, nobody would raise them later. One on record has its own turn. */
async function secureOtherFans(file: WritableFile, foundAt?: FoundAt): Promise<void> {
  for (const { path } of otherFans(file))
    if (!taken(file).has(path) && !foundAt?.(path)) await writeInsistently(file.sysfs, path, 255);
}

/** Taking one fan takes them all from the BIOS, which gets them back with the last. */
function withTheOtherFans(usual: FanRules): Partial<FanRules> {
  return {
    write: (file, wanted, mayTakeOver) =>
      inChipsTurn(file, async () => {
        taken(file).add(file.realPath);
        const written = await usual.write(file, wanted, mayTakeOver);
        if (file.drivenAt) await leadIdleFans(file, followingDuty(file, Number(written)));
        else await secureOtherFans(file);
        return written;
      }),
    keep: (file, foundAt) =>
      inChipsTurn(file, () => {
        taken(file).add(file.realPath);
        return secureOtherFans(file, foundAt);
      }),
    handBack: (file, facts) =>
      inChipsTurn(file, async () => {
        taken(file).delete(file.realPath);
        const isLast = !otherFans(file).some(({ path, duty }) => duty !== undefined && taken(file).has(path));
        if (isLast) {
          return usual.handBack(file, facts).catch(async (error: unknown) => {
            await succeeds(leadIdleFans(file, 255));
            throw error;
          });
        }
        const duty = followingDuty(file);
        await writeInsistently(file.sysfs, file.writePath, duty);
        await leadIdleFans(file, duty);
        return `duty ${duty}, following the fan that keeps the BIOS off`;
      }),
  };
}

/** A Dell's BIOS. */
export const dellSmm: DriverOddities = {
  names: /^dell_smm$/,
  misnomer: { written: /^dell(-smm|[-_]smm[-_]hwmon)$/, chip: 'dell_smm' },
  automaticMode: 2,
  sharedModeFile,
  fanRules: ({ sysfs, directory }, usual) => (sharedModeFile(sysfs, directory) ? withTheOtherFans(usual) : undefined),
  dutyReadBack: (duty) => Math.min(255, Math.round(duty / DUTY_PER_STATE) * DUTY_PER_STATE),
  isNeverInverted: true,
  lowestTurningDuty: DUTY_PER_STATE / 2,
  fanObstacle: (sysfs, directory) => (modeFiles(sysfs, directory).length === 0 ? BIOS_KEEPS_IT : undefined),
  alwaysReturnsToFirmware: (sysfs, directory) =>
    modeFiles(sysfs, directory).length === 0 || sharedModeFile(sysfs, directory) !== undefined,
  coolsProcessor: true,
};
