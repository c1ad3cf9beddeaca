import { closeSync, fstatSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';
import { orUndefined } from '../../errors.js';
import { ignoreSignal } from './ignored-signals.js';
import { processStatus } from './process-status.js';

const LOOK_EVERY_MS = 1000;
const STANDARD_STREAMS = [0, 1, 2];

/**
 * Calls `onClosed` when the terminal that has this process in its foreground goes away, and returns how to ask that at
 * once. SIGHUP alone cannot tell: it also means "reload", and some terminals send it before they close.
 * A run under nohup or setsid, or in the background, was meant to outlive its terminal.
 */
export function watchTerminal(onClosed: () => void): () => boolean {
  const first = processStatus('self');
  if (!first?.hasTerminal || !STANDARD_STREAMS.some(isatty)) return () => false;

  let { inForeground } = first;
  const isClosed = () => inForeground && processStatus('self')?.hasTerminal === false;
  setInterval(() => {
    const status = processStatus('self');
    if (status?.hasTerminal) ({ inForeground } = status);
    else if (isClosed()) onClosed();
  }, LOOK_EVERY_MS).unref();
  return isClosed;
}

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
