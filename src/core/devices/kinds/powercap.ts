import { errorCode } from '../../base/errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { leadingInteger } from '../../text/numbers.js';
import { FIRST_LOOK_PATIENCE, readInteger, writeInsistently } from '../attribute-io.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, type PathSelector } from '../location.js';
import { type HandBackFacts, joinPath, refusal, type WritableFile } from '../output-rules.js';
import { PLAIN_FILE_RULES } from '../plain-file-rules.js';
import { NEEDS_PATH, TEXT } from '../schema-parts.js';

type ConstraintSelector = PathSelector & { constraint: string };

const RAPL_CONSTRAINTS = ['long_term', 'short_term', 'peak_power'];

const ratedPath = (limitPath: string) => limitPath.replace(/power_limit_uw$/, 'max_power_uw');

/** The zone's `enabled`, if it is this limit's switch. RAPL has one only for the long-term limit. */
export function limitSwitchOf(sysfs: Sysfs, limitPath: string): string | undefined {
  const path = limitPath.replace(/constraint_\d+_power_limit_uw$/, 'enabled');
  if (path === limitPath || sysfs.label(limitPath.replace(/power_limit_uw$/, 'name')) !== 'long_term') return undefined;
  return sysfs.access(path).exists ? path : undefined;
}

/** A switch that the config writes itself is left to it. */
function switchOf({ sysfs, writePath, isPlain, drivenAt }: WritableFile): string | undefined {
  const path = isPlain ? undefined : limitSwitchOf(sysfs, writePath);
  return path === undefined || drivenAt?.(sysfs.realPath(path) ?? path) !== undefined ? undefined : path;
}

async function readSwitch(file: WritableFile): Promise<number | undefined> {
  const path = switchOf(file);
  return path === undefined ? undefined : readInteger(file.sysfs, path, FIRST_LOOK_PATIENCE);
}

/** The kernel gives one code for any limit that it cannot write, and another for the switch. */
const isLocked = (error: unknown) => ['ENODATA', 'ENOSYS'].includes(errorCode(error) ?? '');

/** A limit does nothing until it is enabled. It goes first, so that an old one is never switched on. */
async function writeAndEnable(file: WritableFile, limit: string): Promise<string> {
  const path = switchOf(file);
  try {
    await writeInsistently(file.sysfs, file.writePath, limit);
    if (path === undefined || (await readSwitch(file)) === 1) return limit;
    await writeInsistently(file.sysfs, path, 1);
  } catch (error) {
    throw isLocked(error) ? refusal(`the firmware has locked this limit (${errorCode(error)})`) : error;
  }
  if ((await readSwitch(file)) === 0) throw refusal('the limit stays disabled, so the firmware has locked it');
  return limit;
}

async function handBackLimit(file: WritableFile, facts: HandBackFacts): Promise<string | undefined> {
  const isKnown = facts.found.value !== undefined || facts.idleValues.length > 0;
  const rated = isKnown ? undefined : await readInteger(file.sysfs, ratedPath(file.writePath));
  try {
    return await PLAIN_FILE_RULES.handBack(file, rated ? { ...facts, found: { value: String(rated) } } : facts);
  } catch (error) {
    // A locked limit was never changed.
    if (isLocked(error) && String(await PLAIN_FILE_RULES.readValue(file)) === facts.found.value) return undefined;
    throw error;
  }
}

/** One power limit of a zone such as Intel's RAPL, in µW. */
export const powercap: DeviceKind<ConstraintSelector> = {
  type: 'powercap',
  role: 'device',
  schema: { ...NEEDS_PATH, properties: { '@constraint': TEXT } },
  filesInside: /\/constraint_\d+_\w+$/,
  whyImpossible({ path, constraint }) {
    if (!path.includes('intel-rapl') || RAPL_CONSTRAINTS.includes(constraint)) return undefined;
    return { reason: `RAPL has no constraint "${constraint}"`, remedy: `Write one of ${RAPL_CONSTRAINTS.join(', ')}.` };
  },
  read: ({ word }, { text }) => ({ path: text, constraint: word('constraint') ?? 'long_term' }),
  locate(sysfs, { path, constraint }) {
    const nameFiles = sysfs.list(path).filter((entry) => /^constraint_\d+_name$/.test(entry));
    const names = nameFiles.map((entry) => sysfs.label(`${path}/${entry}`) ?? '');
    const limit = nameFiles[names.indexOf(constraint)]?.replace('name', 'power_limit_uw');
    if (limit !== undefined) return inDirectory(path, limit, limit);
    return { state: 'missing', problem: `${path} has no constraint "${constraint}"`, choices: names };
  },
  output: {
    quantity: {
      name: 'power-limit',
      files: /\/constraint_\d+_power_limit_uw$/,
      cooling: (limit) => -limit,
      readLimits: async ({ writePath = '' }, read) => ({
        highest: leadingInteger(await read(ratedPath(writePath))) || NaN,
      }),
    },
    mostCoolingStands: true,
    fileKey: ({ path, constraint }) => joinPath(path, constraint),
    async find(file) {
      const [found, enabled] = [await PLAIN_FILE_RULES.find(file), await readSwitch(file)];
      return enabled === undefined ? found : { ...found, beside: { enabled: String(enabled) } };
    },
    write: writeAndEnable,
    modeFile: {
      pathOf: ({ directory }) => `${directory}/enabled`,
      isTakenAway: (file, enabled) => enabled === '0' && switchOf(file) !== undefined,
    },
    handBackInWords: () => 'gets back the limit that it had before the start',
    async handBack(file, facts) {
      const restored = await handBackLimit(file, facts);
      const path = switchOf(file);
      if (path === undefined || facts.found.beside?.enabled !== '0' || (await readSwitch(file)) === 0) return restored;
      await writeInsistently(file.sysfs, path, 0);
      return restored === undefined ? 'disabled' : `${restored}, disabled`;
    },
  },
};
