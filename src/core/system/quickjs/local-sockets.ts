import { AF_UNIX, localAddress } from '../linux/socket-address.js';
import { checked } from './errno.js';
import { listenAt, SOCK_STREAM } from './listener.js';
import { native } from './native.js';

export function listen(path: string): Promise<() => void> {
  return new Promise((resolve) => resolve(listenAt(localAddress(path), (caller) => native.close(caller)).close));
}

/** A local connection is made or refused at once. */
export function knock(path: string): Promise<void> {
  return new Promise((resolve) => {
    const descriptor = checked(native.socket(AF_UNIX, SOCK_STREAM, 0), 'socket');
    const result = native.connect(descriptor, localAddress(path));
    native.close(descriptor);
    checked(result, 'connect', path);
    resolve();
  });
}
