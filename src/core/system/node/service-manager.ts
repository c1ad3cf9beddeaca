import type { ServiceManager } from '../service-manager.js';
import { type Libc, loadLibc, SOCK_DGRAM_NONBLOCK_CLOEXEC } from './libc.js';
import { runProgram } from './programs.js';

const AF_UNIX = 1;
const HELPER_TIME_LIMIT = 5;

/** Nothing unless a service manager started this process and is listening. */
export function connectServiceManager(): ServiceManager | undefined {
  const { NOTIFY_SOCKET: address, WATCHDOG_USEC, WATCHDOG_PID } = process.env;
  if (!address) return undefined;
  const watched = Number(WATCHDOG_USEC) > 0 && (!WATCHDOG_PID || Number(WATCHDOG_PID) === process.pid);
  const libc = loadLibc();
  const send = libc ? throughSocket(libc, address) : throughHelper(address);
  return {
    notify(...assignments) {
      // systemd believes in a reload only if it is told when that began.
      if (assignments[0] === 'RELOADING=1') assignments.push(`MONOTONIC_USEC=${process.hrtime.bigint() / 1000n}`);
      send(...assignments);
    },
    watchdog: watched ? Number(WATCHDOG_USEC) / 1e6 : Infinity,
  };
}

function throughSocket(libc: Libc, address: string): ServiceManager['notify'] {
  const descriptor = libc.socket(AF_UNIX, SOCK_DGRAM_NONBLOCK_CLOEXEC, 0);
  const family = Buffer.from(Uint16Array.of(AF_UNIX).buffer);
  const target = Buffer.concat([family, Buffer.from(address.replace(/^@/, '\0'))]);
  return (...assignments) => {
    const datagram = Buffer.from(assignments.join('\n'));
    libc.sendto(descriptor, datagram, datagram.length, 0, target, target.length);
  };
}

/** Node has no datagram sockets of this kind, so without the optional dependency systemd's own tool sends them. */
function throughHelper(address: string): ServiceManager['notify'] {
  let previous: Promise<unknown> = Promise.resolve();
  return (...assignments) => {
    const command = ['systemd-notify', '--no-block', ...assignments];
    previous = previous.then(() => runProgram(command, HELPER_TIME_LIMIT, { NOTIFY_SOCKET: address }));
  };
}
