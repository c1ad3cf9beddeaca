import { type Libc, loadLibc, SOCK_DGRAM_NONBLOCK_CLOEXEC } from './libc.js';
import { concernsUs, familyRequest, groupIn } from './netlink-messages.js';

const AF_NETLINK = 16;
const NETLINK_UEVENT = 15;
const NETLINK_GENERIC = 16;
const SOL_NETLINK = 270;
const ADD_MEMBERSHIP = 1;
const KERNEL_UEVENTS = 1;
const ENOBUFS = 105;

export interface KernelEvents {
  /** The kinds that could be subscribed to. */
  sources: string[];
  close(): void;
}

/** Calls `wake` on thermal netlink events and on uevents. An event only ever means "read now", so none is trusted. */
export function watchKernelEvents(wake: () => void): KernelEvents {
  const libc = loadLibc();
  const sources: string[] = [];
  const sockets: NetlinkSocket[] = [];
  if (libc) {
    const thermal = new NetlinkSocket(libc, NETLINK_GENERIC);
    const uevents = new NetlinkSocket(libc, NETLINK_UEVENT);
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
  private readonly buffer = Buffer.alloc(8192);
  private handle: ReturnType<Libc['poll']> | undefined;

  constructor(
    private readonly libc: Libc,
    protocol: number,
  ) {
    this.descriptor = libc.socket(AF_NETLINK, SOCK_DGRAM_NONBLOCK_CLOEXEC, protocol);
    const anyPort = Uint16Array.of(AF_NETLINK, 0, 0, 0, 0, 0);
    libc.bind(this.descriptor, anyPort, anyPort.byteLength);
  }

  /** The kernel answers before the send returns. */
  ask(request: Buffer): Buffer {
    this.libc.sendto(this.descriptor, request, request.length, 0, null, 0);
    return this.buffer.subarray(0, Math.max(0, this.receive()));
  }

  listen(group: number, matters: (message: Buffer) => boolean, wake: () => void): boolean {
    if (this.libc.setsockopt(this.descriptor, SOL_NETLINK, ADD_MEMBERSHIP, Uint32Array.of(group), 4) < 0) return false;
    const onReadable = (status: number) => {
      // An overflow loses messages and stops the watch, though the socket still works.
      const overflowed = status < 0;
      if (this.drain(matters) || overflowed) wake();
      if (overflowed) this.handle?.start({ readable: true }, onReadable);
    };
    this.handle = this.libc.poll(this.descriptor, { readable: true }, onReadable);
    this.handle.unref();
    return true;
  }

  close(): void {
    this.handle?.close();
    this.libc.close(this.descriptor);
  }

  private drain(matters: (message: Buffer) => boolean): boolean {
    for (let mattered = false; ;) {
      const length = this.receive();
      if (length < 0 && this.libc.errno() !== ENOBUFS) return mattered;
      mattered ||= length < 0 || matters(this.buffer.subarray(0, length));
    }
  }

  private receive(): number {
    return this.libc.recv(this.descriptor, this.buffer, this.buffer.length, 0);
  }
}
