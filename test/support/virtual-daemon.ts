import { afterEach, beforeEach, vi } from 'vitest';
import { Daemon } from '../../src/core/daemon/daemon.js';
import { loadSource } from '../../src/core/lint/load.js';
import { boardConfig, boardFiles } from './board.js';
import { sourceOf } from './config.js';
import { FakeStateDirectory, FakeSysfs } from './fake-machine.js';

export function useVirtualTime() {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());
}

/** Root may run a program only from a config file that it owns, and the configs of these tests are not files. */
export function useOrdinaryUser() {
  beforeEach(() => {
    const user = vi.spyOn(process, 'getuid').mockReturnValue(1000);
    return () => user.mockRestore();
  });
}

export const pass = (seconds) => vi.advanceTimersByTimeAsync(seconds * 1000);

export function fakeMachine(files = boardFiles()) {
  return { sysfs: new FakeSysfs(files), state: new FakeStateDirectory() };
}

/** The whole daemon on a fake machine, a moment after its start. `host` and `options` add to what it is given. */
export async function startDaemon(machine, xml = boardConfig(), { host = {}, ...options } = {}) {
  let killed = false;
  // A killed process touches nothing any more, and never returns from what it was doing.
  const mortal = (target) =>
    new Proxy(target, {
      get: (_, key) => {
        if (typeof target[key] !== 'function') return target[key];
        if (killed && ['write', 'remove', 'rename'].includes(key)) return () => new Promise(() => undefined);
        return target[key].bind(target);
      },
    });

  const running = {
    xml,
    events: [],
    logs: [],
    /** The log's lines for values that reached their devices. */
    applied: [],
    loop: undefined,
    outcome: undefined,
    logged: (pattern) => running.logs.filter((line) => pattern.test(line)),
    eventsOf: (kind) => running.events.filter(({ event }) => event === kind),
    levelOf: (control) => running.eventsOf('level').findLast((event) => event.control === control)?.to,
    async stop() {
      daemon.stop();
      while (running.outcome === undefined) await pass(0.05);
      return running.outcome;
    },
    async kill() {
      killed = true;
      daemon.stop();
      for (const name of machine.state.list()) if (name.startsWith('lock-')) machine.state.remove(name);
      await pass(0);
    },
    async reload(text) {
      running.xml = text;
      daemon.reload();
      await pass(0.01);
    },
    fail: (error) => daemon.fail(error),
  };
  const daemon = new Daemon(
    {
      sysfs: mortal(machine.sysfs),
      state: mortal(machine.state),
      log(priority, message) {
        if (priority === 'info' && /^\S+ = /.test(message)) running.applied.push(message);
        else running.logs.push(`${priority}: ${[message].flat().join('\n')}`);
      },
      report(event, detail) {
        running.events.push(event);
        if (detail) running.logs.push(`${event.sensor ? `lost ${event.sensor}` : event.event}: ${detail}`);
      },
      ...host,
      runProgram: host.runProgram && ((...call) => (killed ? new Promise(() => undefined) : host.runProgram(...call))),
    },
    { load: () => loadSource(sourceOf(running.xml)), onReady: (loop) => (running.loop = loop), ...options },
  );
  daemon.run().then(
    (handedBack) => (running.outcome = handedBack),
    (error) => (running.outcome = error),
  );
  await pass(0.01);
  return running;
}
