import { Drill } from '../../src/core/drill/drill.js';
import { RunningDaemon } from '../../src/core/drill/running-daemon.js';
import { loadSource } from '../../src/core/lint/load.js';
import { boardFiles, ZONE } from './board.js';
import { sourceOf } from './config.js';
import { fakeMachine, pass } from './virtual-daemon.js';

export const EMUL = `${ZONE}/emul_temp`;

/** Gives a zone of a fake sysfs the kernel's `emul_temp`. `twins` are other files that show its temperature. */
export function addEmulation(sysfs, directory = ZONE, twins = []) {
  const zone = {
    real: Number(sysfs.get(`${directory}/temp`)),
    emulated: 0,
    /** Each write, with the time and the real temperature then. */
    history: [],
    get emulations() {
      return zone.history.map(({ value }) => value).filter((value) => value !== 0);
    },
    setReal(real) {
      zone.real = real;
      for (const path of [`${directory}/temp`, ...twins]) sysfs.set(path, zone.emulated || real);
    },
  };
  sysfs.set(`${directory}/emul_temp`, '');
  sysfs.drivers[`${directory}/emul_temp`] = (text) => {
    zone.emulated = Number(text);
    zone.history.push({ value: zone.emulated, real: zone.real, t: Date.now() / 1000 });
    zone.setReal(zone.real);
    return text;
  };
  zone.setReal(zone.real);
  return zone;
}

/** The shared board at 40 °C, with a zone that can be emulated. */
export function drillMachine(files = {}, twins = []) {
  const machine = fakeMachine({ ...boardFiles(), ...files });
  // As root, a config that is no file may name a command only under a root.
  machine.sysfs.root = '/tree';
  return { ...machine, zone: addEmulation(machine.sysfs, ZONE, twins) };
}

/** A drill in virtual time. `finish` resolves to its result, or to what it threw. */
export function startDrill({ sysfs, state }, xml, onStep = undefined) {
  const { config } = loadSource(sourceOf(xml));
  const drill = new Drill({ sysfs, state, daemon: new RunningDaemon(state), config, onStep });
  let outcome;
  drill.run().then(
    (result) => (outcome = result),
    (error) => (outcome = error),
  );
  return {
    stop: drill.stop,
    async finish() {
      while (outcome === undefined) await pass(0.5);
      return outcome;
    },
  };
}

export const runDrill = (machine, xml) => startDrill(machine, xml).finish();
