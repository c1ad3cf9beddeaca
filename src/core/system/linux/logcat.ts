// Android's init discards what a service prints, so there the log also goes to where `logcat` reads it.
import { loadDatagrams } from '#runtime/datagrams';
import { files, O_APPEND, O_NONBLOCK, O_WRONLY } from '#runtime/files';
import { processId } from '#runtime/process';
import { orUndefined } from '../../base/errors.js';
import type { Priority } from '../log.js';
import { now, pause } from '../time.js';
import { isAndroid } from './android.js';
import { concatenate, toBytes } from './bytes.js';
import { AF_UNIX, localAddress } from './socket-address.js';
import { withOpenFile } from './whole-files.js';

const TAG = 'thermanager';
/** logcat shows these as F, E, W, I and D. */
const LEVELS: Record<Priority, number> = { critical: 7, error: 6, warning: 5, notice: 4, info: 3 };
/** An entry holds 4068 bytes, and a character takes up to four. */
const ENTRY_TEXT = /.{1,1000}/gu;
const MOST_WAITING = 500;
const RETRY_MS = { first: 20, longest: 10_000 };
const DRAIN_PATIENCE_SECONDS = 1;
const DRAIN_RETRY_MS = 1;
const EAGAIN = 11;

let current: Logcat | undefined;

/** From here on, `toLogcat` writes to the log of the Android under this root, if there is one. */
export function useLogcatOf(root = ''): void {
  if (current?.root !== root) current = isAndroid(root) ? new Logcat(root) : undefined;
}

/** It never blocks and never throws. */
export function toLogcat(priority: Priority, text: string): void {
  current?.write(priority, text);
}

/** For a process that is about to end: gives a busy logd a moment. */
export async function logcatDrained(): Promise<void> {
  await current?.drained();
}

class Logcat {
  private readonly datagrams = loadDatagrams();
  private readonly address: Uint8Array;
  private socket = -1;
  private readonly waiting: Uint8Array[] = [];
  private dropped = 0;
  private isLogdBusy = false;
  private retry: ReturnType<typeof setTimeout> | undefined;
  private retryMs = RETRY_MS.first;

  constructor(readonly root: string) {
    this.address = localAddress(`${root}/dev/socket/logdw`);
  }

  /** A device may have both logs, and nothing here tells which of them its `logcat` reads. */
  write(priority: Priority, text: string): void {
    for (const line of text.match(ENTRY_TEXT) ?? []) {
      const entry = entryOf(priority, line);
      this.writeToKernel(entry);
      if (this.waiting.push(forLogd(entry)) <= MOST_WAITING) continue;
      this.waiting.shift();
      this.dropped++;
    }
    this.flush();
  }

  async drained(): Promise<void> {
    const end = now() + DRAIN_PATIENCE_SECONDS;
    for (this.flush(); this.isLogdBusy && now() < end; this.flush()) await pause(DRAIN_RETRY_MS);
  }

  /** The logger driver, which came before logd, is a ring in memory that takes each write as one entry. */
  private writeToKernel(entry: Uint8Array): void {
    const open = () => files.open(`${this.root}/dev/log/main`, O_WRONLY | O_APPEND | O_NONBLOCK);
    orUndefined(() => withOpenFile(open(), (descriptor) => files.write(descriptor, entry)));
  }

  /** What logd does not take is kept, since it may start after us, or be restarting. */
  private flush(): void {
    clearTimeout(this.retry);
    while (this.sendNext()) this.retryMs = RETRY_MS.first;
    if (this.waiting.length === 0) return;
    this.retry = setTimeout(() => {
      this.retryMs = Math.min(2 * this.retryMs, RETRY_MS.longest);
      this.flush();
    }, this.retryMs).unref();
  }

  private sendNext(): boolean {
    const { datagrams, dropped, waiting } = this;
    if (!datagrams || waiting.length === 0) return false;
    if (this.socket < 0) this.socket = datagrams.open(AF_UNIX, 0);
    const message =
      dropped > 0
        ? forLogd(entryOf('warning', `${dropped} log lines were dropped, because logd did not take them.`))
        : waiting[0]!;
    // The socket is never connected, so each message goes to whichever logd has the address by then.
    const result = datagrams.send(this.socket, message, this.address);
    this.isLogdBusy = result === -EAGAIN;
    if (result < 0) return false;
    if (dropped > 0) this.dropped = 0;
    else waiting.shift();
    return true;
  }
}

function entryOf(priority: Priority, line: string): Uint8Array {
  return concatenate([Uint8Array.of(LEVELS[priority]), toBytes(`${TAG}\0${line}\0`)]);
}

/** Puts an `android_log_header_t` first: the buffer, where 0 is `main`, the thread, and seconds and nanoseconds. */
function forLogd(entry: Uint8Array): Uint8Array {
  const header = new DataView(new ArrayBuffer(11));
  const milliseconds = Date.now();
  header.setUint16(1, processId, true);
  header.setUint32(3, Math.floor(milliseconds / 1000), true);
  header.setUint32(7, (milliseconds % 1000) * 1e6, true);
  return concatenate([new Uint8Array(header.buffer), entry]);
}
