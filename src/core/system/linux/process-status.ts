import { orUndefined } from '../../base/errors.js';
import { readText } from './whole-files.js';

export interface ProcessStatus {
  /** In clock ticks since boot. */
  started: string;
  /** It has ended, though it is not reaped yet, or one of its threads is still stuck in a driver. */
  isZombie: boolean;
  hasTerminal: boolean;
  inForeground: boolean;
}

/** Nothing if /proc does not show the process. */
export function processStatus(pid: number | 'self'): ProcessStatus | undefined {
  const stat = orUndefined(() => readText(`/proc/${pid}/stat`));
  if (stat === undefined) return undefined;
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [state, , group, , terminal, foregroundGroup] = fields;
  return {
    started: fields[19] ?? '',
    isZombie: state === 'Z',
    hasTerminal: terminal !== '0',
    inForeground: group === foregroundGroup,
  };
}
