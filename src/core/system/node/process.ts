import { isatty } from 'node:tty';
import manifest from '../../../../package.json' with { type: 'json' };
import type { Environment } from '../runtime.js';

export const programVersion = `thermanager/${manifest.version}`;
export const processId = process.pid;
export const architecture: string = process.arch;
export const environment: Environment = process.env;

export const userId = (): number | undefined => process.getuid?.();
export const workingDirectory = (): string => process.cwd();
export const changeDirectory = (path: string): void => process.chdir(path);
export const isTerminal = (descriptor: number): boolean => isatty(descriptor);
/** Those of stdout, if it is a terminal that knows. */
export const terminalColumns = (): number | undefined => process.stdout.columns || undefined;
/** On the clock that systemd uses. */
export const monotonicMicroseconds = (): string => String(process.hrtime.bigint() / 1000n);

/** Signal 0 only asks whether there is such a process. A negative number is a process group. Throws as `kill` fails. */
export function sendSignal(pid: number, signal: 'SIGKILL' | 0): void {
  process.kill(pid, signal);
}

export function writeErrors(text: string): void {
  process.stderr.write(text);
}

/** What `ps` shows. */
export function setTitle(title: string): void {
  process.title = title;
}

/** Asks the kernel itself, and throws if the machine stays up. */
export function powerOffAtOnce(): void {
  throw new Error('only thermanagerd can make that call');
}
