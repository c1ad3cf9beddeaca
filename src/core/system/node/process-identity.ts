import { readFileSync } from 'node:fs';

/** A process number alone may be reused; with its start time it names one process. */
export interface ProcessIdentity {
  pid: number;
  started?: string;
}

function statusFields(pid: number): string[] | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  } catch {
    return undefined;
  }
}

const STATE = 0;
const START_TIME = 19;

export function ownIdentity(): ProcessIdentity {
  return { pid: process.pid, started: statusFields(process.pid)?.[START_TIME] };
}

export function isAlive({ pid, started }: ProcessIdentity): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  const fields = statusFields(pid);
  if (fields) return fields[STATE] !== 'Z' && (started === undefined || fields[START_TIME] === started);
  try {
    // /proc may hide other users' processes.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
