import { errorCode } from '../../base/errors.js';
import { ascendingIntegers, leadingInteger } from '../../text/numbers.js';
import { readIfPossible, readInteger, wholeInteger, writeInsistently } from '../attribute-io.js';
import { driverNamed, DRIVERS } from '../drivers/index.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, type PathSelector } from '../location.js';
import { joinPath, type WritableFile } from '../output-rules.js';
import { NEEDS_PATH } from '../schema-parts.js';

/** What the kernel itself starts with. */
const NO_CAP = 2 ** 31 - 1;
const LARGEST_INTEGERS = [NO_CAP, 2 ** 32 - 1];

export const TURBO_SWITCHES = [
  { path: '/sys/devices/system/cpu/cpufreq/boost', off: '0' },
  ...DRIVERS.flatMap(({ turboSwitch }) => turboSwitch ?? []),
];

async function frequencyTable({ sysfs, directory }: WritableFile): Promise<number[]> {
  return ascendingIntegers((await readIfPossible(sysfs, `${directory}/scaling_available_frequencies`)) ?? '');
}

async function hardwareMaximum(file: WritableFile): Promise<number | undefined> {
  return (await readInteger(file.sysfs, `${file.directory}/cpuinfo_max_freq`)) ?? (await frequencyTable(file)).at(-1);
}

/** `cpuinfo_max_freq` is lower while turbo is off, and a cap at that value would outlast turbo's return. */
async function mayGainTurbo({ sysfs, directory }: WritableFile): Promise<boolean> {
  if (driverNamed(await readIfPossible(sysfs, `${directory}/scaling_driver`)).maximumFollowsTurbo) return true;
  const switches = [{ path: `${directory}/boost`, off: '0' }, ...TURBO_SWITCHES];
  for (const { path, off } of switches) if ((await readIfPossible(sysfs, path)) === off) return true;
  return false;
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
    find: async (file) => ({ value: (await hardwareMaximum(file))?.toString() }),
    mayBeOurs: () => false,
    handBackInWords: () => 'has its cap lifted',
    async handBack(file, { found }) {
      const maximum = await hardwareMaximum(file);
      const mayRise = maximum === undefined || maximum < Number(found.value) || (await mayGainTurbo(file));
      const write = (cap: number) => writeInsistently(file.sysfs, file.writePath, cap).then(() => String(cap));
      if (!mayRise) return write(maximum);
      // An old kernel may refuse what is beyond its hardware.
      return write(NO_CAP)
        .catch(() => write(NO_CAP))
        .catch((error: unknown) => {
          if (maximum === undefined || errorCode(error) !== 'EINVAL') throw error;
          return write(Math.max(maximum, wholeInteger(found.value) ?? 0));
        });
    },
    async explains(file, asked, shown) {
      const table = await frequencyTable(file);
      return shown === (table.findLast((step) => step <= asked) ?? table[0]);
    },
  },
};
