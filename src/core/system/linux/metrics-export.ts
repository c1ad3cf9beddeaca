import { filesOnThread } from '#runtime/files';
import { serveHttp } from '#runtime/http';
import { processId } from '#runtime/process';
import { causeOf } from '../../base/errors.js';
import type { Log } from '../log.js';
import type { HttpAnswer } from '../runtime.js';
import { toBytes } from './bytes.js';
import { CREATE_NEW } from './whole-files.js';

const FILE_PERIOD_MS = 5000;
const MAX_CONNECTIONS = 16;
const IDLE_CONNECTION_MS = 30_000;

export interface MetricsAddress {
  host: string;
  port: number;
}

/** Returns how to stop. Like the file's, a failure here is logged and never stops the cooling. */
export function serveMetrics({ host, port }: MetricsAddress, render: () => string, log: Log): () => void {
  return serveHttp({
    host,
    port,
    // Clients must not be able to use up the descriptors that sensors need.
    mostConnections: MAX_CONNECTIONS,
    idleMilliseconds: IDLE_CONNECTION_MS,
    answer(method, target): HttpAnswer {
      if (target.split('?')[0] !== '/metrics')
        return { status: 404, headers: {}, body: 'The metrics are at /metrics.\n' };
      if (!['GET', 'HEAD'].includes(method)) return { status: 405, headers: { Allow: 'GET, HEAD' }, body: '' };
      return { status: 200, headers: { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' }, body: render() };
    },
    onListening(address, port) {
      log('info', `Metrics are at http://${address.includes(':') ? `[${address}]` : address}:${port}/metrics`);
    },
    onError: (error) => log('error', `Cannot serve metrics: ${causeOf(error)}. Cooling goes on without them.`),
  });
}

/** Keeps a file for node_exporter's textfile collector. Stopping removes it, so that nothing stale is scraped. */
export function writeMetrics(file: string, render: () => string, log: Log): () => Promise<void> {
  const draft = `${file}.${processId}.new`;
  let failing = false;
  let writing: Promise<void> | undefined;

  const replace = async () => {
    try {
      await writeOnThread(draft, render());
      await filesOnThread.rename(draft, file);
      failing = false;
    } catch (error) {
      if (!failing) log('error', `Cannot write the metrics to ${file}: ${causeOf(error)}. Cooling goes on.`);
      failing = true;
      await filesOnThread.unlink(draft).catch(() => undefined);
    }
    writing = undefined;
  };
  const write = () => void (writing ??= replace());
  write();
  const timer = setInterval(write, FILE_PERIOD_MS);
  return async () => {
    clearInterval(timer);
    await writing;
    if (!failing) await filesOnThread.unlink(file).catch(() => undefined);
  };
}

async function writeOnThread(file: string, text: string): Promise<void> {
  const descriptor = await filesOnThread.open(file, CREATE_NEW, 0o666);
  try {
    for (let rest = toBytes(text); rest.length > 0;) rest = rest.subarray(await filesOnThread.write(descriptor, rest));
  } finally {
    await filesOnThread.close(descriptor);
  }
}
