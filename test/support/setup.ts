import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeTemporaryDirectories } from './files.js';

fc.configureGlobal({ seed: 20_140_508 });
afterAll(removeTemporaryDirectories);
