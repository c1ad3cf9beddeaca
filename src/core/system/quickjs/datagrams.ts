import type { Datagrams } from '../runtime.js';
import { READABLE, watchDescriptor } from './event-loop.js';
import { FROM_LAST_POSITION, native } from './native.js';

const SOCK_DGRAM = 2;

export function loadDatagrams(): Datagrams | undefined {
  return {
    open: (family, protocol) => native.socket(family, SOCK_DGRAM, protocol),
    bind: (descriptor, address) => native.bind(descriptor, address),
    setOption: (descriptor, level, option, value) => native.setsockopt(descriptor, level, option, value),
    send: (descriptor, message, address = new Uint8Array(0)) => native.sendto(descriptor, message, address),
    receive: (descriptor, buffer) => native.read(descriptor, FROM_LAST_POSITION, buffer),
    watch: (descriptor, onReadable) => watchDescriptor(descriptor, READABLE, onReadable),
    close: (descriptor) => void native.close(descriptor),
  };
}
