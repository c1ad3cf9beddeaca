import { concatenate, toBytes } from './bytes.js';

export const AF_UNIX = 1;

/** A `sockaddr_un`. A path that starts with NUL is in the abstract namespace. */
export function localAddress(path: string): Uint8Array {
  return concatenate([new Uint8Array(Uint16Array.of(AF_UNIX).buffer), toBytes(path)]);
}
