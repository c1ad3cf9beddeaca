import fc from 'fast-check';
import { afterAll, beforeEach } from 'vitest';
import { removeTemporaryDirectories } from './files.js';
import { requireThermanagerd, THERMANAGERD } from './thermanagerd.js';

fc.configureGlobal({ seed: 20_140_508 });
afterAll(removeTemporaryDirectories);
if (THERMANAGERD) beforeEach(({ onTestFinished }) => onTestFinished(requireThermanagerd));
