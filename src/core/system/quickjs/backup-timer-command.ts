import { orUndefined } from '../../base/errors.js';
import { files } from './files.js';
import { native } from './native.js';

/** Found at the start: once an upgrade has replaced the file, the link leads to "PATH (deleted)". */
const program = orUndefined(() => files.realPath('/proc/self/exe')) ?? native.arguments[0]!;

export function backupTimerCommand(deadline: number, mode: 'start' | 'wait' = 'start'): string[] {
  return [program, 'backup-timer', mode, String(deadline)];
}
