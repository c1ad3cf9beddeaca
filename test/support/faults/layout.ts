import { MODELS } from '../drivers/index.js';
import { VOTERS } from './voters.js';

/** Two devices that have one of these in common cannot be in one machine, or a selector could not tell them apart. */
const claimsOf = (device) => device.directories().map(({ path, files }) => files.name ?? files.type ?? path);

/**
 * Fresh devices for a history, and the loops that join them. A choice that cannot be had beside the earlier ones is
 * left out. Each model is used once, though it may be both a sensor and an output.
 */
export function layOut(history) {
  const devices = [];
  const take = (name, taken) => {
    const existing = devices.find((device) => device.name === name);
    const device = existing ?? new MODELS[name]();
    const clashes = (other) => claimsOf(other).some((claim) => claimsOf(device).includes(claim));
    if (existing ? taken.includes(existing) : devices.some(clashes)) return [];
    if (!existing) devices.push(device);
    taken.push(device);
    return [device];
  };

  const [sensors, outputs, loops] = [[], [], []];
  for (const wanted of history.loops) {
    const readThrough = fitsVoter(wanted) ? wanted.readThrough : 'nothing';
    const names = wanted.sensors.slice(0, readThrough === 'union' ? 2 : 1);
    const own = names.flatMap((name) => take(name, sensors));
    if (own.length === 0) continue;
    const driven = wanted.outputs.flatMap((name) => take(name, outputs));
    const shared = wanted.sharesOutput ? loops[0]?.outputs.find(canBeShared) : undefined;
    loops.push({ ...wanted, readThrough, sensors: own, outputs: shared ? [...driven, shared] : driven });
  }

  for (const device of devices) {
    device.serialises ||= history.serialises;
    if (history.isFoundThrottled && outputs.includes(device)) device.leaveThrottled?.();
  }
  // A union may hide an overheating member by rule, which would leave open whether it has to halt.
  const halt = loops[0].readThrough === 'union' ? undefined : history.halt;
  return { devices, sensors, outputs, loops, halt };
}

/** A governor that steps at every change of its reading has no comparable course behind an average or a maximum. */
function fitsVoter({ voter, readThrough }) {
  return !VOTERS[voter].countsChanges || !['smooth', 'union'].includes(readThrough);
}

const canBeShared = (device) => !device.isRawFile && !device.program;

export const loopsDriving = ({ loops }, output) => loops.filter(({ outputs }) => outputs.includes(output));
export const loopReading = ({ loops }, sensor) => loops.find(({ sensors }) => sensors.includes(sensor));
