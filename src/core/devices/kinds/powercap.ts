import { leadingInteger } from '../../text/numbers.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, type PathSelector } from '../location.js';
import { joinPath } from '../output-rules.js';
import { NEEDS_PATH, TEXT } from '../schema-parts.js';

type ConstraintSelector = PathSelector & { constraint: string };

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
        highest: leadingInteger(await read(writePath.replace(/power_limit_uw$/, 'max_power_uw'))) || NaN,
      }),
    },
    mostCoolingStands: true,
    fileKey: ({ path, constraint }) => joinPath(path, constraint),
  },
};
