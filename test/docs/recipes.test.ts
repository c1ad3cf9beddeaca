import { test } from 'vitest';
import { desktop } from '../support/machines.js';
import { followPage } from '../support/manual/follow.js';

// What the recipes do is in test/hardware/recipes.test.ts.
test('the recipes quote their configs as they are, and the commands work', () =>
  followPage('docs/recipes.md', { files: desktop() }));
