import { connect, createServer } from 'node:net';

/** Listens at a path and hangs up on every caller. Resolves to how to stop. */
export async function listen(path: string): Promise<() => void> {
  const server = createServer((caller) => caller.destroy()).unref();
  await new Promise<void>((resolve, reject) => server.on('error', reject).listen({ path, exclusive: true }, resolve));
  return () => void server.close();
}

/** Connects and hangs up. Rejects as `connect` fails. */
export function knock(path: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect({ path }).on('error', reject);
    socket.on('connect', () => resolve(void socket.destroy()));
  });
}
