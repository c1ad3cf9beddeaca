import { STDERR, STDOUT } from '../descriptors.js';
import { toBytes } from '../linux/bytes.js';
import { SIGNAL_NAMES } from '../linux/signal-names.js';
import type { Environment } from '../runtime.js';
import { checked, EAGAIN } from './errno.js';
import { native } from './native.js';

/** The build fills it in. */
declare const VERSION: string;

const RETRY_MS = 10;

export const programVersion = `thermanagerd/${VERSION}`;
export const processId = native.getpid();
export const { architecture } = native;
export const environment: Environment = Object.fromEntries(
  // Of two with one name, C takes the first.
  native.environment.toReversed().flatMap((entry) => {
    const at = entry.indexOf('=');
    return at > 0 ? [[entry.slice(0, at), entry.slice(at + 1)]] : [];
  }),
);

export const userId = (): number | undefined => native.getuid();
export const changeDirectory = (path: string): void => void checked(native.chdir(path), 'chdir', path);
export const isTerminal = (descriptor: number): boolean => native.terminal_columns(descriptor) >= 0;
export const terminalColumns = (): number | undefined => Math.max(0, native.terminal_columns(STDOUT)) || undefined;
export const setTitle = (title: string): void => void native.set_title(title);

export function workingDirectory(): string {
  const path = new Uint8Array(4096);
  return native.fromUtf8(path.subarray(0, checked(native.realpath('.', path), 'getcwd')));
}

export function monotonicMicroseconds(): string {
  const seconds = new Float64Array(1);
  native.clock_gettime(new Uint8Array(seconds.buffer));
  return String(Math.floor(seconds[0]! * 1e6));
}

export function sendSignal(pid: number, signal: 'SIGKILL' | 0): void {
  checked(native.kill(pid, signal === 0 ? 0 : SIGNAL_NAMES.indexOf(signal) + 1), 'kill');
}

/** Waits for the reader, so it is not for a daemon that is running. Throws if the text cannot be written. */
export function writeAll(descriptor: number, text: string): void {
  for (let rest = toBytes(text); rest.length > 0;) {
    const count = native.write(descriptor, rest);
    if (count === -EAGAIN) native.wait(new Uint8Array(8), RETRY_MS);
    else rest = rest.subarray(checked(count, 'write'));
  }
}

export function writeErrors(text: string): void {
  try {
    writeAll(STDERR, text);
  } catch {
    // There is nowhere left to tell of it.
  }
}

export function powerOffAtOnce(): void {
  checked(native.power_off(), 'reboot');
}
