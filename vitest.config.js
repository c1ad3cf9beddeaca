import { defineConfig } from 'vitest/config';

const SLOW_SUITES = ['corpus', 'system', 'kernel'];

// The limits only catch hangs: no test measures speed.
export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: SLOW_SUITES.map((name) => `test/${name}/**`),
          setupFiles: ['test/support/setup.ts'],
          testTimeout: 120_000,
        },
      },
      ...SLOW_SUITES.map((name) => ({
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          setupFiles: ['test/support/setup.ts'],
          // Two guests at once would starve each other.
          fileParallelism: name !== 'kernel',
          // Concurrent tests mostly wait for a daemon.
          maxConcurrency: 8,
          testTimeout: 600_000,
          hookTimeout: 900_000,
        },
      })),
    ],
  },
});
