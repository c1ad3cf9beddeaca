import { spawn } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../support/cli.js';

const LISTENER = `
import socket, sys
listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
listener.bind(sys.argv[1].replace("@", "\\0", 1))
print("listening", flush=True)
while True: print(listener.recv(4096).decode().replace("\\n", " "), flush=True)`;

/** Stands in for systemd's notify socket. `output` has a line for each message, and `env` is for the daemon. */
export async function listenAsServiceManager(address) {
  const child = spawn('python3', ['-c', LISTENER, address]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const manager = { output: '', env: { NOTIFY_SOCKET: address, WATCHDOG_USEC: '400000' } };
  child.stdout.on('data', (text) => (manager.output += text));
  await eventually(() => expect(manager.output).toContain('listening'));
  return manager;
}
