import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from './support/files.js';

const settingsIn = (file) => readFileSync(join(PROJECT, 'packaging', file), 'utf8').match(/^[^#\n].*/gm);
const keysOnlyIn = (one, other) => one.filter((line) => !other.includes(line)).map((line) => line.split('=')[0]);

test('the units of the toolkit and of thermanagerd differ only where they must', () => {
  const [toolkit, daemon] = ['thermanager.service', 'thermanagerd/thermanager.service'].map(settingsIn);
  expect(keysOnlyIn(toolkit, daemon)).toEqual(['NotifyAccess', 'ExecStart', 'ExecStopPost']);
  expect(keysOnlyIn(daemon, toolkit)).toEqual([
    'Documentation',
    'ConditionPathExists',
    'ConditionPathExists',
    'NotifyAccess',
    'ExecStart',
    'ExecStopPost',
    'MemoryDenyWriteExecute',
  ]);
});
