import { rename, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { causeOf } from '../../errors.js';
import type { Log } from '../log.js';

const FILE_PERIOD_MS = 5000;
const MAX_CONNECTIONS = 16;
const IDLE_CONNECTION_MS = 30_000;

export interface MetricsAddress {
  host: string;
  port: number;
}

/** Returns how to stop. Like the file's, a failure here is logged and never stops the cooling. */
export function serveMetrics({ host, port }: MetricsAddress, render: () => string, log: Log): () => void {
  const server = createServer(({ url = '', method = '' }, response) => {
    if (url.split('?')[0] !== '/metrics') response.writeHead(404).end('The metrics are at /metrics.\n');
    else if (!['GET', 'HEAD'].includes(method)) response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    else response.writeHead(200, { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' }).end(render());
  });
  // Clients must not be able to use up the descriptors that sensors need.
  server.maxConnections = MAX_CONNECTIONS;
  server.setTimeout(IDLE_CONNECTION_MS);
  server.on('error', (error) => log('error', `Cannot serve metrics: ${causeOf(error)}. Cooling goes on without them.`));
  server.listen(port, host, () => {
    const { address, family, port } = server.address() as AddressInfo;
    log('info', `Metrics are at http://${family === 'IPv6' ? `[${address}]` : address}:${port}/metrics`);
  });
  return () => server.close().closeAllConnections();
}

/** Keeps a file for node_exporter's textfile collector. Stopping removes it, so that nothing stale is scraped. */
export function writeMetrics(file: string, render: () => string, log: Log): () => Promise<void> {
  const draft = `${file}.${process.pid}.new`;
  let failing = false;
  let writing: Promise<void> | undefined;

  const replace = async () => {
    try {
      await writeFile(draft, render(), { flag: 'wx' });
      await rename(draft, file);
      failing = false;
    } catch (error) {
      if (!failing) log('error', `Cannot write the metrics to ${file}: ${causeOf(error)}. Cooling goes on.`);
      failing = true;
      await rm(draft, { force: true }).catch(() => undefined);
    }
    writing = undefined;
  };
  const write = () => void (writing ??= replace());
  write();
  const timer = setInterval(write, FILE_PERIOD_MS);
  return async () => {
    clearInterval(timer);
    await writing;
    if (!failing) await rm(file, { force: true }).catch(() => undefined);
  };
}
