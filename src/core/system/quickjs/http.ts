// As much of HTTP/1.1 as a scraper needs: one request on each connection, whose headers and body are ignored.
import { fromUtf8, toBytes } from '../linux/bytes.js';
import type { HttpAnswer, HttpService } from '../runtime.js';
import { checked, EAGAIN } from './errno.js';
import { READABLE, watchDescriptor, WRITABLE } from './event-loop.js';
import { type Listener, listenAt } from './listener.js';
import { FROM_LAST_POSITION, native } from './native.js';

const LONGEST_REQUEST = 16 * 1024;
const REQUEST_LINE = /^\s*([A-Z-]+) (\S+) HTTP\/1\.[01]\r?\n/;
const REASONS: Record<number, string> = { 200: 'OK', 400: 'Bad Request', 404: 'Not Found', 405: 'Method Not Allowed' };
const BAD_REQUEST: HttpAnswer = { status: 400, headers: {}, body: '' };

export function serveHttp(service: HttpService): () => void {
  const connections = new Set<Connection>();
  let listener: Listener | undefined;
  let isStopped = false;

  const start = (address: Uint8Array) => {
    if (isStopped) return;
    listener = listenAt(address, (descriptor) => {
      if (connections.size >= service.mostConnections) return void native.close(descriptor);
      const connection: Connection = new Connection(descriptor, service, () => connections.delete(connection));
      connections.add(connection);
    });
    const text = new Uint8Array(128);
    const length = checked(native.getsockname(listener.descriptor, text), 'getsockname');
    const [host = '', port] = fromUtf8(text.subarray(0, length)).split(' ');
    service.onListening(host, Number(port));
  };
  lookUp(service).then(start).catch(service.onError);
  return () => {
    isStopped = true;
    listener?.close();
    for (const connection of [...connections]) connection.close();
  };
}

function lookUp({ host, port }: HttpService): Promise<Uint8Array> {
  const address = new Uint8Array(128);
  return new Promise((resolve, reject) => {
    const done = (length: number) =>
      length < 0 ? reject(new Error(`no address is known for ${host}`)) : resolve(address.subarray(0, length));
    native.onThread.getaddrinfo(done, host, String(port), address);
  });
}

class Connection {
  private request = '';
  private unsent: Uint8Array | undefined;
  private stopWatching: () => void;
  private readonly timer: ReturnType<typeof setTimeout>;

  constructor(
    private readonly descriptor: number,
    private readonly service: HttpService,
    private readonly onClosed: () => void,
  ) {
    this.stopWatching = watchDescriptor(descriptor, READABLE, () => this.receive());
    // For the whole exchange, so that a caller cannot keep its place by trickling.
    this.timer = setTimeout(() => this.close(), service.idleMilliseconds);
  }

  close(): void {
    clearTimeout(this.timer);
    this.stopWatching();
    native.close(this.descriptor);
    this.onClosed();
  }

  private receive(): void {
    const buffer = new Uint8Array(4096);
    const length = native.read(this.descriptor, FROM_LAST_POSITION, buffer);
    if (length === -EAGAIN) return;
    if (length <= 0) return this.close();
    if (this.unsent) return;
    this.request += fromUtf8(buffer.subarray(0, length));
    if (this.request.length > LONGEST_REQUEST) return this.respond(BAD_REQUEST, false);
    if (!/\n\r?\n/.test(this.request)) return;
    const [, method, target] = REQUEST_LINE.exec(this.request) ?? [];
    this.respond(method && target ? this.service.answer(method, target) : BAD_REQUEST, method !== 'HEAD');
  }

  private respond({ status, headers, body }: HttpAnswer, withBody: boolean): void {
    const all = { ...headers, 'Content-Length': toBytes(body).length, Connection: 'close' };
    const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}`);
    this.unsent = toBytes([`HTTP/1.1 ${status} ${REASONS[status]}`, ...lines, '', withBody ? body : ''].join('\r\n'));
    this.watchFor(WRITABLE, () => this.send());
  }

  private send(): void {
    const count = native.sendto(this.descriptor, this.unsent!, new Uint8Array(0));
    if (count === -EAGAIN) return;
    if (count < 0) return this.close();
    this.unsent = this.unsent!.subarray(count);
    if (this.unsent.length > 0) return;
    // To close with something unread would reset the connection, and the caller could lose the answer.
    native.shutdown(this.descriptor);
    this.watchFor(READABLE, () => this.receive());
  }

  private watchFor(events: number, onReady: () => void): void {
    this.stopWatching();
    this.stopWatching = watchDescriptor(this.descriptor, events, onReady);
  }
}
