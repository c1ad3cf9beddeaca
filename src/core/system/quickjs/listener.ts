import { checked, EAGAIN } from './errno.js';
import { READABLE, watchDescriptor } from './event-loop.js';
import { native } from './native.js';

export const SOCK_STREAM = 1;
const SOL_SOCKET = 1;
const SO_REUSEADDR = 2;
const BACKLOG = 511;
const PAUSE_MS = 1000;

export interface Listener {
  descriptor: number;
  close: () => void;
}

/** Listens at a `sockaddr`. `onCaller` gets each connection, and has to close it. */
export function listenAt(address: Uint8Array, onCaller: (descriptor: number) => void): Listener {
  const family = new Uint16Array(address.slice(0, 2).buffer)[0]!;
  const descriptor = checked(native.socket(family, SOCK_STREAM, 0), 'socket');
  try {
    native.setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, 1);
    checked(native.bind(descriptor, address), 'bind');
    checked(native.listen(descriptor, BACKLOG), 'listen');
  } catch (error) {
    native.close(descriptor);
    throw error;
  }

  let stopWaiting: () => void;
  const watch = () => (stopWaiting = watchDescriptor(descriptor, READABLE, accept));
  const accept = () => {
    const caller = native.accept(descriptor);
    if (caller >= 0) return onCaller(caller);
    if (caller === -EAGAIN) return;
    // Without a free descriptor the caller stays in the queue, and would wake the loop without end.
    stopWaiting();
    const timer = setTimeout(watch, PAUSE_MS);
    stopWaiting = () => clearTimeout(timer);
  };
  watch();
  let isOpen = true;
  const close = () => {
    stopWaiting();
    if (isOpen) native.close(descriptor);
    isOpen = false;
  };
  return { descriptor, close };
}
