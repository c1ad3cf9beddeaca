import { ascendingIntegers } from '../../text/numbers.js';
import { readIfPossible, wholeInteger, writeInsistently } from '../attribute-io.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, type Located, type PathSelector } from '../location.js';
import { joinPath } from '../output-rules.js';
import { NEEDS_PATH } from '../schema-parts.js';

const NO_CAP = 0;

const isQualcommFile = ({ writePath }: Located) => writePath?.endsWith('gpuclk');

function tablePath(located: Located): string {
  return `${located.directory}/${isQualcommFile(located) ? 'gpu_available_frequencies' : 'available_frequencies'}`;
}

/** The clock of a GPU or a bus, in Hz. It reads the present frequency, and writes the cap. */
export const devfreq: DeviceKind<PathSelector> = {
  type: 'devfreq',
  role: 'device',
  schema: NEEDS_PATH,
  filesInside: /\/(cur|min|max)_freq$/,
  read: (_, { text }) => ({ path: text }),
  locate: (_, { path }) => inDirectory(path, 'cur_freq', 'max_freq'),
  output: {
    quantity: {
      name: 'device-frequency',
      files: /\/max_gpuclk$|\/devfreq\/(.*\/)?max_freq$/,
      cooling: (cap) => (cap === NO_CAP ? -Infinity : -cap),
      async readLimits(located, read) {
        const steps = ascendingIntegers(await read(tablePath(located)));
        return { lowest: steps[0] ?? NaN, highest: steps.at(-1) ?? NaN, steps };
      },
    },
    mostCoolingStands: true,
    fileKey: ({ path }) => joinPath(path, 'max_freq'),
    handBackInWords: () => 'has its cap lifted',
    // A cap reads as the lowest of everyone's limits, so what was found may have been passing.
    async handBack(file, { found, idleValues }) {
      const top = ascendingIntegers((await readIfPossible(file.sysfs, tablePath(file))) ?? '').at(-1);
      // Qualcomm's own file has no value for "no cap".
      const known = Math.max(...[found.value, ...idleValues].map((value) => wholeInteger(value) ?? 0));
      const cap = top ?? (isQualcommFile(file) ? known : NO_CAP);
      await writeInsistently(file.sysfs, file.writePath, cap);
      return String(cap);
    },
  },
};
