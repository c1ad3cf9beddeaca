import { errorCode } from '../base/errors.js';
import { pause } from '../system/time.js';
import { isPassingError, readInteger, tryToRead, wholeInteger, writeInsistently } from './attribute-io.js';
import { CannotHandBack, type FileRules } from './output-rules.js';
import { prefixOf } from './value-prefix.js';

/** The first value is worth a short wait, but the cooling and the order of writes are worth more. */
const FIRST_LOOKS = { count: 3, pauseMs: 25 };

const isWord = (text: string | undefined) => text !== undefined && /^[a-z][\w-]*$/i.test(text);

/** For a file of which nothing is known. */
export const PLAIN_FILE_RULES: FileRules = {
  async find({ sysfs, writePath }) {
    for (let looks = 1; ; looks++) {
      const { text, error } = await tryToRead(sysfs, writePath);
      if (errorCode(error) === 'ETIMEDOUT') return { isLost: true };
      if (!isPassingError(error)) return { value: text };
      if (looks === FIRST_LOOKS.count) return { isLost: true };
      await pause(FIRST_LOOKS.pauseMs);
    }
  },
  async write({ sysfs, writePath }, wanted) {
    await writeInsistently(sysfs, writePath, wanted);
    return wanted;
  },
  readValue: ({ sysfs, writePath }) => readInteger(sysfs, writePath),
  keyOf: prefixOf,
  readsBack: (_, value) => prefixOf(value) === '',
  settingIn: (text) => text,
  handBackInWords: () => 'gets back the value that it had before the start, or else that of level 0',
  async handBack({ sysfs, writePath }, { found: { value, isLost }, idleValues }) {
    if (isLost && idleValues.length === 0)
      throw new CannotHandBack('its first value could not be read, and level 0 has none');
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
