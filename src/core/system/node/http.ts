import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { HttpService } from '../runtime.js';

/** Returns how to stop. */
export function serveHttp(service: HttpService): () => void {
  const server = createServer(({ method = '', url = '' }, response) => {
    const { status, headers, body } = service.answer(method, url);
    response.writeHead(status, headers).end(body);
  });
  server.maxConnections = service.mostConnections;
  server.setTimeout(service.idleMilliseconds);
  server.on('error', service.onError);
  server.listen(service.port, service.host, () => {
    const { address, port } = server.address() as AddressInfo;
    service.onListening(address, port);
  });
  return () => server.close().closeAllConnections();
}
