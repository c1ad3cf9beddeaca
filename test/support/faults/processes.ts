import { pass, startDaemon, useOrdinaryUser, useVirtualTime } from '../virtual-daemon.js';
import { STOP, WATCHDOG } from './bounds.js';
import { ModelSysfs } from './model-sysfs.js';
import { restoreAfterCrash } from './product.js';

const LATE = Symbol('late');

export function useModelledMachines() {
  useVirtualTime();
  useOrdinaryUser();
}

/** Waits in virtual time, for at most `seconds`. */
async function waitFor(isDone, seconds) {
  for (let waited = 0; !isDone() && waited < seconds; waited += 0.125) await pass(0.125);
}

/** The daemon on a modelled machine. Programs are stand-ins: none is ever run. */
export async function startOn(machine, xml) {
  const sysfs = new ModelSysfs(machine);
  const heartbeats = [machine.now];
  const deviceOf = (program) => [...machine.slots.keys()].find((each) => each.program === program);
  const host = {
    service: { watchdog: WATCHDOG, notify: (...lines) => lines.includes('WATCHDOG=1') && heartbeats.push(machine.now) },
    captureProgram: ([program], timeLimit) => machine.captureProgram(deviceOf(program), timeLimit),
    async runProgram([program], timeLimit, environment) {
      const device = deviceOf(program);
      if (device && !sysfs.isKilled) return machine.runProgram(sysfs, device, environment.THERMANAGER_VALUE, timeLimit);
    },
  };
  const daemon = await startDaemon({ sysfs, state: machine.state }, xml, { host });
  return {
    daemon,
    heartbeats,
    reload: (text) => daemon.reload(text),
    /** Resolves to `true` if the exit said that all was handed back, and to nothing if there was no exit in time. */
    async stop() {
      // `daemon.stop()` waits for an outcome, so a daemon that does not end is given one.
      const timer = setTimeout(() => (daemon.outcome ??= LATE), (STOP + 0.25) * 1000);
      const outcome = await daemon.stop();
      clearTimeout(timer);
      sysfs.hasExited = true;
      return outcome === LATE ? undefined : outcome;
    },
    async throwError() {
      daemon.fail(new Error('an uncaught error'));
      await waitFor(() => daemon.outcome !== undefined, STOP + 0.25);
      sysfs.hasExited = true;
      return daemon.outcome;
    },
    async kill() {
      sysfs.isKilled = true;
      await daemon.kill();
    },
  };
}

/** `thermanager restore`. Resolves to whether it said that everything is back. */
export async function restoreOn(machine) {
  const sysfs = new ModelSysfs(machine);
  let isAllBack;
  restoreAfterCrash({ sysfs, state: machine.state, log: () => undefined }, false).then(
    (results) => (isAllBack = results === 'halting' || results.every(({ failure }) => !failure)),
    () => (isAllBack = false),
  );
  await waitFor(() => isAllBack !== undefined, STOP + 0.25);
  sysfs.hasExited = true;
  return isAllBack;
}
