import { loadDatagrams } from '#runtime/datagrams';
import { environment, monotonicMicroseconds, processId } from '#runtime/process';
import type { Datagrams } from '../runtime.js';
import type { ServiceManager } from '../service-manager.js';
import { toBytes } from './bytes.js';
import { runProgram } from './programs.js';
import { AF_UNIX, localAddress } from './socket-address.js';

const HELPER_TIME_LIMIT = 5;

/** Nothing unless a service manager started this process and is listening. */
export function connectServiceManager(): ServiceManager | undefined {
  const { NOTIFY_SOCKET: address, WATCHDOG_USEC, WATCHDOG_PID } = environment;
  if (!address) return undefined;
  const watched = Number(WATCHDOG_USEC) > 0 && (!WATCHDOG_PID || Number(WATCHDOG_PID) === processId);
  const datagrams = loadDatagrams();
  const send = datagrams ? throughSocket(datagrams, address) : throughHelper(address);
  return {
    notify(...assignments) {
      // systemd believes in a reload only if it is told when that began.
      if (assignments[0] === 'RELOADING=1') assignments.push(`MONOTONIC_USEC=${monotonicMicroseconds()}`);
      send(...assignments);
    },
    watchdog: watched ? Number(WATCHDOG_USEC) / 1e6 : Infinity,
  };
}

function throughSocket(datagrams: Datagrams, address: string): ServiceManager['notify'] {
  const descriptor = datagrams.open(AF_UNIX, 0);
  const target = localAddress(address.replace(/^@/, '\0'));
  return (...assignments) => void datagrams.send(descriptor, toBytes(assignments.join('\n')), target);
}

/** Node has no datagram sockets of this kind, so without the optional dependency systemd's own tool sends them. */
function throughHelper(address: string): ServiceManager['notify'] {
  let previous: Promise<unknown> = Promise.resolve();
  return (...assignments) => {
    const command = ['systemd-notify', '--no-block', ...assignments];
    previous = previous.then(() => runProgram(command, HELPER_TIME_LIMIT, { NOTIFY_SOCKET: address }));
  };
}
