import { loadDatagrams } from '#runtime/datagrams';
import type { Datagrams } from '../runtime.js';
import { concernsUs, familyRequest, groupIn } from './netlink-messages.js';

const AF_NETLINK = 16;
const NETLINK_UEVENT = 15;
const NETLINK_GENERIC = 16;
const SOL_NETLINK = 270;
const ADD_MEMBERSHIP = 1;
const KERNEL_UEVENTS = 1;
const ENOBUFS = 105;
/** A storm of events must not keep the control loop from its turn. */
const MOST_MESSAGES_AT_ONCE = 256;

export interface KernelEvents {
  /** The kinds that could be subscribed to. */
  sources: string[];
  close(): void;
}

/** Calls `wake` on thermal netlink events and on uevents. An event only ever means "read now", so none is trusted. */
export function watchKernelEvents(wake: () => void): KernelEvents {
  const datagrams = loadDatagrams();
  const sources: string[] = [];
  const sockets: NetlinkSocket[] = [];
  if (datagrams) {
    const thermal = new NetlinkSocket(datagrams, NETLINK_GENERIC);
    const uevents = new NetlinkSocket(datagrams, NETLINK_UEVENT);
    sockets.push(thermal, uevents);
    const group = groupIn(thermal.ask(familyRequest('thermal')), 'event');
    if (group !== undefined && thermal.listen(group, () => true, wake)) sources.push('thermal netlink');
    if (uevents.listen(KERNEL_UEVENTS, concernsUs, wake)) sources.push('uevents');
  }
  return { sources, close: () => sockets.forEach((socket) => socket.close()) };
}

/** Where the socket cannot be made, every call on it fails harmlessly. */
class NetlinkSocket {
  private readonly descriptor: number;
  private readonly buffer = new Uint8Array(8192);
  private stopWatching: (() => void) | undefined;

  constructor(
    private readonly datagrams: Datagrams,
    protocol: number,
  ) {
    this.descriptor = datagrams.open(AF_NETLINK, protocol);
    const anyPort = new Uint8Array(Uint16Array.of(AF_NETLINK, 0, 0, 0, 0, 0).buffer);
    datagrams.bind(this.descriptor, anyPort);
  }

  /** The kernel answers before the send returns. */
  ask(request: Uint8Array): Uint8Array {
    this.datagrams.send(this.descriptor, request);
    return this.buffer.subarray(0, Math.max(0, this.receive()));
  }

  listen(group: number, matters: (message: Uint8Array) => boolean, wake: () => void): boolean {
    if (this.datagrams.setOption(this.descriptor, SOL_NETLINK, ADD_MEMBERSHIP, group) < 0) return false;
    // An overflow loses messages, though the socket still works.
    this.stopWatching = this.datagrams.watch(this.descriptor, (overflowed) => {
      if (this.drain(matters) || overflowed) wake();
    });
    return true;
  }

  close(): void {
    this.stopWatching?.();
    this.datagrams.close(this.descriptor);
  }

  private drain(matters: (message: Uint8Array) => boolean): boolean {
    let mattered = false;
    for (let count = 0; count < MOST_MESSAGES_AT_ONCE; count++) {
      const length = this.receive();
      if (length < 0 && length !== -ENOBUFS) break;
      mattered ||= length < 0 || matters(this.buffer.subarray(0, length));
    }
    return mattered;
  }

  private receive(): number {
    return this.datagrams.receive(this.descriptor, this.buffer);
  }
}
