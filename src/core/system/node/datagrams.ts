import type { Datagrams } from '../runtime.js';
import { loadLibc } from './libc.js';

const SOCK_DGRAM_NONBLOCK_CLOEXEC = 2 | 0o4000 | 0o2000000;

/** Node has none of these kinds, so there are none where the optional dependency is not installed. */
export function loadDatagrams(): Datagrams | undefined {
  const libc = loadLibc();
  if (!libc) return undefined;
  return {
    open: (family, protocol) => libc.socket(family, SOCK_DGRAM_NONBLOCK_CLOEXEC, protocol),
    bind: (descriptor, address) => libc.bind(descriptor, address, address.length),
    setOption: (descriptor, level, option, value) =>
      libc.setsockopt(descriptor, level, option, Uint32Array.of(value), 4),
    send(descriptor, message, address) {
      const length = libc.sendto(descriptor, message, message.length, 0, address ?? null, address?.length ?? 0);
      return length < 0 ? -libc.errno() : length;
    },
    receive(descriptor, buffer) {
      const length = libc.recv(descriptor, buffer, buffer.length, 0);
      return length < 0 ? -libc.errno() : length;
    },
    watch(descriptor, onReadable) {
      const onStatus = (status: number) => {
        onReadable(status < 0);
        // An error stops the watch, though the socket still works.
        if (status < 0) handle.start({ readable: true }, onStatus);
      };
      const handle = libc.poll(descriptor, { readable: true }, onStatus);
      handle.unref();
      return () => handle.close();
    },
    close: (descriptor) => void libc.close(descriptor),
  };
}
