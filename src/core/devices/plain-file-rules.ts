import { errorCode } from '../errors.js';
import { readIfPossible, wholeInteger, writeInsistently } from './attribute-io.js';
import type { FileRules } from './output-rules.js';

const isWord = (text: string | undefined) => text !== undefined && /^[a-z][\w-]*$/i.test(text);

/** Some files hold several settings, each written as `KEY:VALUE`. Plain values all have the key ''. */
export function prefixOf(value: string): string {
  return value.slice(0, value.indexOf(':') + 1);
}

/** For a file of which nothing is known. */
export const PLAIN_FILE_RULES: FileRules = {
  find: async ({ sysfs, writePath }) => ({ value: await readIfPossible(sysfs, writePath) }),
  async write({ sysfs, writePath }, wanted) {
    await writeInsistently(sysfs, writePath, wanted);
    return wanted;
  },
  keyOf: prefixOf,
  readsBack: (_, value) => prefixOf(value) === '',
  settingIn: (text) => text,
  async handBack({ sysfs, writePath }, { found: { value }, idleValues }) {
    const writeAll = async (values: string[]) => {
      for (const each of values) await writeInsistently(sysfs, writePath, each);
      return values.length > 0 ? values.join(', ') : undefined;
    };
    if (wholeInteger(value) !== undefined) return writeAll([value!]);
    // A file that is given words, such as a profile or a governor, takes back the word that it held.
    if (!isWord(value) || !idleValues.every(isWord)) return writeAll(idleValues);
    return writeAll([value!]).catch((error: unknown) => {
      // Some words can be read but not chosen, such as the profile "custom".
      if (idleValues.length === 0 || !['EINVAL', 'EOPNOTSUPP', 'ENOTSUP'].includes(errorCode(error) ?? '')) throw error;
      return writeAll(idleValues);
    });
  },
};
