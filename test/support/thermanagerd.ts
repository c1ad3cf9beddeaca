// Puts a build of thermanagerd in the place of `run` and `restore`. vitest.config.js has a project for each build.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { temporaryDirectory } from './files.js';

/** The program under test. Without it, the tests run the daemon on Node. */
export const THERMANAGERD = process.env.THERMANAGERD;
/** Its target in scripts/daemon/targets.js. */
export const BUILD = THERMANAGERD && basename(dirname(THERMANAGERD));
export const IS_SANITIZED = ['asan', 'tsan'].includes(BUILD);

/** The options of a test that starts `run` or `restore`. A whole file of them has the tag in its first comment. */
export const STARTS_DAEMON = { tags: ['daemon'] };

/** For the rows of a table that are about Node's own workings. */
export const onNodeOnly = (...rows) => (THERMANAGERD ? [] : rows);

const EMULATORS = { arm64: 'qemu-aarch64-static', armv7: 'qemu-arm-static' };
export const IS_EMULATED = Object.hasOwn(EMULATORS, BUILD ?? '');

/**
 * The words that start thermanagerd. Whatever a sanitizer reports goes to a file, and fails the test at its end, however
 * the process ended and wherever its stderr went.
 */
export function thermanagerdCommand({ env = {}, onEnd }) {
  // Nothing can be preloaded into a static program. This one has the same objects and the same C library.
  const program =
    BUILD === 'x64' && env.LD_PRELOAD ? join(THERMANAGERD, '../../x64-dynamic/thermanagerd') : THERMANAGERD;
  if (!existsSync(program)) throw new Error(`There is no ${program}. "npm run test:daemon" builds it.`);
  onEnd(({ task }) => void (task.meta.startedThermanagerd = true));
  if (!IS_SANITIZED) return IS_EMULATED ? [EMULATORS[BUILD], program] : [program];

  const reports = temporaryDirectory();
  onEnd(() => {
    const text = readdirSync(reports).map((file) => readFileSync(join(reports, file), 'utf8'));
    if (text.length > 0) throw new Error(`A sanitizer has reported:\n${text.join('\n')}`);
  });
  const options = `log_path=${join(reports, 'report')}:print_stacktrace=1`;
  return ['/usr/bin/env', ...['ASAN', 'UBSAN', 'TSAN'].map((name) => `${name}_OPTIONS=${options}`), program];
}

/** A test of `run` that lacks the tag would never meet thermanagerd. */
export function requireTag({ task }) {
  if (/^test\/(commands|corpus|system)\//.test(task.file.name) && !task.tags?.includes('daemon'))
    throw new Error('This test starts the daemon, so it needs STARTS_DAEMON among its arguments.');
}

/** A test that has only run Node must not count for thermanagerd. */
export function requireThermanagerd({ task }) {
  if (task.tags?.includes('daemon') && task.result?.state === 'pass' && !task.meta.startedThermanagerd)
    throw new Error('This test has the tag "daemon", but never started thermanagerd. Start it through commandFor.');
}
