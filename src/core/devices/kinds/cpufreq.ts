import { ascendingIntegers, leadingInteger } from '../../text/numbers.js';
import { readIfPossible, readInteger } from '../attribute-io.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, type PathSelector } from '../location.js';
import { joinPath, type WritableFile } from '../output-rules.js';
import { NEEDS_PATH } from '../schema-parts.js';

const LARGEST_INTEGERS = [2 ** 31 - 1, 2 ** 32 - 1];

async function frequencyTable({ sysfs, directory }: WritableFile): Promise<number[]> {
  return ascendingIntegers((await readIfPossible(sysfs, `${directory}/scaling_available_frequencies`)) ?? '');
}

/** The clock of a group of CPUs, in kHz. It reads the present frequency, and writes the cap. */
export const cpufreq: DeviceKind<PathSelector> = {
  type: 'cpufreq',
  role: 'device',
  classic: true,
  schema: NEEDS_PATH,
  filesInside: /\/(scaling|cpuinfo)_\w+_freq$/,
  read: (_, { text }) => ({ path: text }),
  locate: (_, { path }) => inDirectory(path, 'scaling_cur_freq', 'scaling_max_freq'),
  output: {
    quantity: {
      name: 'cpu-frequency',
      files: /\/scaling_max_freq$/,
      cooling: (cap) => (LARGEST_INTEGERS.includes(cap) ? -Infinity : -cap),
      async readLimits({ directory }, read) {
        const steps = ascendingIntegers(await read(`${directory}/scaling_available_frequencies`));
        const lowest = leadingInteger(await read(`${directory}/cpuinfo_min_freq`)) || (steps[0] ?? NaN);
        const highest = leadingInteger(await read(`${directory}/cpuinfo_max_freq`)) || (steps.at(-1) ?? NaN);
        return { lowest, highest, steps };
      },
    },
    fileKey: ({ path }) => joinPath(path, 'scaling_max_freq'),
    // A cap reads as the lowest of everyone's limits, so putting that back could make a passing one last.
    async uncapped(file) {
      const stated = await readInteger(file.sysfs, `${file.directory}/cpuinfo_max_freq`);
      return (stated ?? (await frequencyTable(file)).at(-1))?.toString();
    },
    async explains(file, asked, shown) {
      const table = await frequencyTable(file);
      return shown === (table.findLast((step) => step <= asked) ?? table[0]);
    },
  },
};
