import { closeSync, fstatSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';
import { orUndefined } from '../../base/errors.js';
import { processStatus } from '../linux/process-status.js';
import { STANDARD_STREAMS } from '../linux/terminal.js';
import { ignoreSignal } from './ignored-signals.js';

/**
 * After `stty tostop`, a background job that writes to its terminal gets SIGTTOU. If that is only caught, the write
 * starts again and raises it again, without end. So it has to be ignored outright, or else the log has to go.
 */
export function keepRunningInBackground(): void {
  process.on('SIGTTOU', () => {
    if (ignoreSignal('SIGTTOU') || processStatus('self')?.inForeground) return;
    STANDARD_STREAMS.filter(isatty).forEach(discard);
  });
}

/** On its way out Node restores the terminal's settings, and aborts if the terminal has been closed. */
export function exitCleanlyWithoutTerminal(): void {
  const mayBeClosedTerminal = (descriptor: number) =>
    !isatty(descriptor) && orUndefined(() => fstatSync(descriptor).isCharacterDevice());
  process.on('exit', () => STANDARD_STREAMS.filter(mayBeClosedTerminal).forEach(discard));
}

/** A new descriptor takes the lowest free number, which is the one just closed. */
function discard(descriptor: number): void {
  closeSync(descriptor);
  orUndefined(() => openSync('/dev/null', 'r+'));
}
