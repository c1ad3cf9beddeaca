import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const PROJECT = fileURLToPath(new URL('.', import.meta.url));
const SLOW_SUITES = ['corpus', 'system', 'kernel', 'packages'];

/** The files in these folders of test/ in which some test has the tag "daemon". */
function daemonTestsIn(...folders) {
  return folders
    .flatMap((folder) => readdirSync(join(PROJECT, 'test', folder)).map((name) => `test/${folder}/${name}`))
    .filter((file) => file.endsWith('.test.ts'))
    .filter((file) => /STARTS_DAEMON|@module-tag daemon/.test(readFileSync(join(PROJECT, file), 'utf8')));
}

/** What each build of thermanagerd is tested with. Of these files, only the tests with the tag run. */
const DAEMON_SUITES = {
  x64: daemonTestsIn('commands', 'system', 'corpus', 'thermanagerd'),
  // The corpus and the huge configs would take this build many minutes, nearly all of them inside QuickJS.
  asan: daemonTestsIn('commands', 'system', 'thermanagerd').filter((file) => !/corpus|validate-output/.test(file)),
  tsan: ['test/commands/run.test.ts', 'test/system/{hung-read,many-hung}.test.ts'],
  arm64: ['test/corpus/run.test.ts', 'test/thermanagerd/android-kernel.test.ts'],
  armv7: ['test/corpus/run.test.ts', 'test/thermanagerd/android-kernel.test.ts'],
};

// The limits only catch hangs: no test measures speed.
const SLOW = {
  setupFiles: ['test/support/setup.ts'],
  // Concurrent tests mostly wait for a daemon.
  maxConcurrency: 8,
  testTimeout: 600_000,
  hookTimeout: 900_000,
};
const tags = [
  { name: 'daemon', description: 'Starts the daemon or restore, and so runs on thermanagerd too.' },
  { name: 'slow', description: 'Is left out of the quick run of the core.' },
];

const MAIN = {
  setupFiles: ['test/support/setup.ts'],
  tags,
  testTimeout: 120_000,
  // Files share a process. Loading and warming up the source anew for each took over a third of the core's time.
  isolate: false,
};

export default defineConfig({
  test: {
    // Many tests wait in real time, so the default of one fewer than the cores leaves most of a small machine idle.
    maxWorkers: availableParallelism(),
    tags,
    projects: [
      {
        test: {
          ...MAIN,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: [...SLOW_SUITES, 'thermanagerd'].map((name) => `test/${name}/**`),
        },
      },
      {
        test: {
          ...MAIN,
          name: 'core',
          include: ['test/core/**/*.test.ts'],
          tagsFilter: ['!slow'],
          globalSetup: ['test/support/compile-schema.ts'],
          // Tests this short are over before V8's optimizing compiler has paid for itself.
          execArgv: ['--no-opt'],
          experimental: { fsModuleCache: true, fsModuleCachePath: join(PROJECT, '.cache/vitest') },
        },
      },
      ...SLOW_SUITES.map((name) => ({
        test: {
          ...SLOW,
          name,
          include: [`test/${name}/**/*.test.ts`],
          tags,
          // Two guests at once would starve each other.
          fileParallelism: name !== 'kernel',
        },
      })),
      ...Object.entries(DAEMON_SUITES).map(([build, include]) => ({
        test: {
          ...SLOW,
          name: `daemon-${build}`,
          include,
          tags,
          // The other builds are ten times slower, and keep a core busy where x64 waits.
          maxConcurrency: build === 'x64' ? SLOW.maxConcurrency : 3,
          tagsFilter: ['daemon'],
          env: { THERMANAGERD: join(PROJECT, 'build', build, 'thermanagerd') },
        },
      })),
    ],
  },
});
