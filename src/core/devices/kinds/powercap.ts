import { leadingInteger } from '../../text/numbers.js';
import { readInteger } from '../attribute-io.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, type PathSelector } from '../location.js';
import { joinPath } from '../output-rules.js';
import { PLAIN_FILE_RULES } from '../plain-file-rules.js';
import { NEEDS_PATH, TEXT } from '../schema-parts.js';

type ConstraintSelector = PathSelector & { constraint: string };

const ratedPath = (limitPath: string) => limitPath.replace(/power_limit_uw$/, 'max_power_uw');

/** One power limit of a zone such as Intel's RAPL, in µW. */
export const powercap: DeviceKind<ConstraintSelector> = {
  type: 'powercap',
  role: 'device',
  schema: { ...NEEDS_PATH, properties: { '@constraint': TEXT } },
  filesInside: /\/constraint_\d+_\w+$/,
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
    async handBack(file, facts) {
      if (facts.found.value !== undefined || facts.idleValues.length > 0) return PLAIN_FILE_RULES.handBack(file, facts);
      const rated = await readInteger(file.sysfs, ratedPath(file.writePath));
      return PLAIN_FILE_RULES.handBack(file, rated ? { ...facts, found: { value: String(rated) } } : facts);
    },
  },
};
