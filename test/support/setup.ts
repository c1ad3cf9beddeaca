import fc from 'fast-check';
import { afterAll, beforeEach, vi } from 'vitest';
import { removeTemporaryDirectories } from './files.js';
import { requireThermanagerd, THERMANAGERD } from './thermanagerd.js';

fc.configureGlobal({ seed: 20_140_508 });
afterAll(removeTemporaryDirectories);
// The next file may run in the same process.
afterAll(() => void vi.useRealTimers().restoreAllMocks());
if (THERMANAGERD) beforeEach(({ onTestFinished }) => onTestFinished(requireThermanagerd));
