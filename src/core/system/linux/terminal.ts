import { isTerminal } from '#runtime/process';
import { processStatus } from './process-status.js';

const LOOK_EVERY_MS = 1000;
export const STANDARD_STREAMS = [0, 1, 2];

/**
 * Calls `onClosed` when the terminal that has this process in its foreground goes away, and returns how to ask that at
 * once. SIGHUP alone cannot tell: it also means "reload", and some terminals send it before they close.
 * A run under nohup or setsid, or in the background, was meant to outlive its terminal.
 */
export function watchTerminal(onClosed: () => void): () => boolean {
  const first = processStatus('self');
  if (!first?.hasTerminal || !STANDARD_STREAMS.some(isTerminal)) return () => false;

  let { inForeground } = first;
  const isClosed = () => inForeground && processStatus('self')?.hasTerminal === false;
  setInterval(() => {
    const status = processStatus('self');
    if (status?.hasTerminal) ({ inForeground } = status);
    else if (isClosed()) onClosed();
  }, LOOK_EVERY_MS).unref();
  return isClosed;
}
