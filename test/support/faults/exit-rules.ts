import { pass } from '../virtual-daemon.js';
import { STOP } from './bounds.js';
import { wasDiskFull } from './events.js';
import { TICK } from './machine.js';
import { breakagesOf } from './output-excuses.js';
import { restoreOn } from './processes.js';
import { percent } from './running-rules.js';

/** Longer than the slowest call of any history, in seconds. */
const LATE_CALLS = 10;
/** A driver that is no slower than this, in seconds a call, is not broken as far as an exit goes. */
const BEARABLE_DELAY = 1.5;

/** Ends a life as its history says, and then mends, restores and cools the machine. Notes the hardware at each stage. */
export async function leave(life) {
  const { machine, layout } = life;
  const look = () => ({
    t: life.now,
    outputs: layout.outputs.map(({ cooling, isSafeAlone, kernelDemand }) => ({
      cooling,
      isSafeAlone,
      kernelDemand,
    })),
    modes: layout.devices.map(({ zone }) => zone?.mode),
  });
  const [down] = life.spellsNow('down');
  const exit = { before: look(), how: life.hasGivenUp ? 'gaveUp' : down ? 'killAndRestore' : life.history.exit };
  exit.hasNoRecord = down ? down.hasNoRecord || down.isDamaged : wasDiskFull(life);

  if (exit.how === 'killAndRestore') {
    life.tell(down ? 'restore' : 'SIGKILL, and restore');
    await life.run?.kill();
    exit.said = await restoreOn(machine);
  } else if (exit.how === 'gaveUp') exit.said = life.run.daemon.outcome;
  else {
    life.tell(exit.how === 'stop' ? 'SIGTERM' : 'an uncaught error');
    exit.said = await life.run[exit.how]();
  }
  life.tell(
    exit.said === true ? 'it says that all is handed back' : `it ends with: ${String(exit.said).split('\n')[0]}`,
  );
  if (life.run?.daemon.eventsOf('halt').length > 0) life.events.push({ event: 'halt-under-way' });
  exit.after = look();

  for (const spell of life.spellsNow()) if (!['twin', 'mistyped', 'down'].includes(spell.kind)) spell.cure();
  await pass(LATE_CALLS);
  exit.mended = look();
  if (exit.said !== true) {
    life.tell('restore');
    exit.restoreSaid = await restoreOn(machine);
  }
  exit.restored = look();
  life.coolDown();
  await pass(1);
  exit.cold = look();
  return exit;
}

/** What must hold after an exit. Each rule yields its breaches, as `{ t, device, text }`. */
export const EXIT_RULES = {
  *'ends in time'({ exit }) {
    if (exit.said === undefined) yield { t: exit.after.t, text: `it has not ended after ${STOP} s` };
  },

  *'fails to hand back only what is broken'({ life, exit }) {
    const mayFail = exit.hasNoRecord || life.layout.devices.some((device) => isBrokenAtExit(life, exit, device));
    if (exit.said === false && !mayFail) yield { t: exit.after.t, text: 'it failed, though no device is broken' };
    if (exit.restoreSaid === false && !exit.hasNoRecord)
      yield { t: exit.restored.t, text: 'restore failed on a mended machine' };
  },

  *'leaves the hardware neither stopped nor throttled'({ life, exit, reference }) {
    // Only the state file tells a restarted daemon that the machine is powering off.
    if (life.events.some(({ event, t }) => event === 'halt' && t <= recordLostAt(life))) return;
    for (const [index, device] of life.layout.outputs.entries()) {
      const isBroken = isBrokenAtExit(life, exit, device);
      const needsRestore = isBroken || exit.how === 'killAndRestore';
      // Only the daemon knows its config's programs, and only the state file tells `restore` what to do.
      if (needsRestore && device.program) continue;
      const usesRestore = exit.how === 'killAndRestore' || exit.said !== true;
      if (exit.hasNoRecord && usesRestore && (needsRestore || isHalting(life))) continue;
      const stages = isBroken ? ['restored', 'cold'] : ['after', 'mended', 'restored', 'cold'];
      const judge = device.role === 'fan' ? faultOfFan : faultOfThrottle;
      const least = reference(life.endedAt)[index].least;
      for (const stage of stages) {
        const context = {
          t: exit[stage].t,
          life,
          exit,
          device,
          index,
          stage,
          least,
          isBroken,
          ...exit[stage].outputs[index],
        };
        const text = faultBesideKernel(context) ?? judge(context);
        if (!text) continue;
        yield { t: exit[stage].t, device, text };
        break;
      }
    }
  },

  *'leaves zones as they were found'({ life, exit }) {
    if (isHalting(life) || exit.hasNoRecord || recordLostAt(life) > 0) return;
    for (const [index, device] of life.layout.devices.entries()) {
      const mode = exit.restored.modes[index];
      if (mode !== life.foundModes[index]) yield { t: exit.restored.t, device, text: `is left ${mode}` };
    }
  },

  *'writes to no device that the config does not name'({ life }) {
    const write = life.machine.writes.find(({ device }) => life.bystanders.includes(device));
    if (write) yield { t: write.t, device: write.device, text: `got ${write.text}, and is not the config's` };
  },

  *'neither blocks nor runs out of threads'({ life }) {
    for (const text of life.machine.misuses) yield { t: life.now, text };
  },
};

const isHalting = (life) => life.events.some(({ event }) => ['halt', 'halt-under-way'].includes(event));

/** The last restart that found no usable state file, or 0. What was found before it is forgotten. */
const recordLostAt = (life) => life.starts.findLast(({ hasNoRecord, isDamaged }) => hasNoRecord || isDamaged).t;

function isBrokenAtExit(life, exit, device) {
  // Without its zone's temperature, nobody can tell whether the kernel needs a throttle.
  const hidesDemand = (spell) => spell.device === device && spell.isInvalid && spell.to >= exit.before.t;
  if (device.governor && device.role === 'throttle' && life.spells.some(hidesDemand)) return true;
  const isBearable = ({ error, hangs, times, delay }) =>
    times || (!error && !hangs && delay * queueOf(device) <= BEARABLE_DELAY);
  return breakagesOf(life, device).some(
    ({ to, fault }) => to + (fault?.delay ?? 0) >= exit.before.t && !(fault && !device.program && isBearable(fault)),
  );
}

/** How many fans wait for one lock. */
const queueOf = (device) => (device.serialises ? (device.driven?.length ?? 1) : 1);

const lastBefore = (t, facts, device) => facts.findLast((fact) => fact.device === device && fact.t <= t);
const lastWriteAt = (t, life, device) => lastBefore(t, life.machine.writes, device)?.t ?? -Infinity;

function faultBesideKernel({ t, life, device, cooling, kernelDemand }) {
  const lastChange = lastBefore(t, life.outsideChanges, device)?.t ?? 0;
  const isDaemonsDoing = lastWriteAt(t, life, device) > lastChange && !isHalting(life);
  // Until its next poll, the kernel's demand is one for the temperature before.
  const isUpToDate = !life.temperatures.some((change) => change.t <= t && change.t > t - TICK);
  if (cooling < kernelDemand && isDaemonsDoing && isUpToDate)
    return `is left at ${percent(cooling)}, and the kernel wants ${percent(kernelDemand)}`;
}

function faultOfFan({ t, life, exit, device, index, stage, least, isBroken, cooling, isSafeAlone }) {
  if (isSafeAlone || stage === 'cold') return;
  const isKnownToHaveFirmware = life.found[index].firmwareInCharge && recordLostAt(life) === 0;
  if (isKnownToHaveFirmware && !isHalting(life)) return `is left at ${percent(cooling)}, without its firmware`;
  // With its record gone, a plain file is only a file, and gets level 0's value.
  if (device.isRawFile && recordLostAt(life) > 0 && !isHalting(life)) return;
  // A device that came back reset has a new present duty.
  const present = Math.min(exit.before.outputs[index].cooling, isBroken ? exit.mended.outputs[index].cooling : 1);
  const lastChange = lastBefore(t, life.outsideChanges, device);
  const floor = Math.min(present, least, lastChange?.t >= exit.before.t ? lastChange.cooling : 1);
  if (cooling < floor) return `is left at ${percent(cooling)}, down from ${percent(floor)}`;
}

function faultOfThrottle({ t, life, exit, device, index, stage, least, isBroken, cooling }) {
  if (isHalting(life)) {
    const floor = isBroken || stage === 'cold' ? 0 : Math.min(least, exit.before.outputs[index].cooling);
    return cooling < floor ? `is released to ${percent(cooling)} during a halt` : undefined;
  }
  // What the daemon has not written is not its to hand back, and the kernel releases its own when it is cold.
  if (lastWriteAt(t, life, device) < recordLostAt(life) || (device.governor && stage !== 'cold')) return;
  if (!device.getsBackWhatWasFound) return cooling > 0 ? `is left throttled by ${percent(cooling)}` : undefined;

  const found = life.found[index].cooling;
  if (recordLostAt(life) > 0) return;
  const wasDisturbed =
    breakagesOf(life, device).length > 0 || life.outsideChanges.some((change) => change.device === device);
  if (wasDisturbed ? cooling > found : cooling !== found)
    return `is left at ${percent(cooling)}, and was found at ${percent(found)}`;
}
