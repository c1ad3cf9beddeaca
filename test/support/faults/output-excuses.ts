import {
  APPLY,
  LONG_FAILURE,
  REFUSALS,
  RETRY,
  RETRY_AFTER_REFUSAL,
  RETRY_LATER,
  START,
  UNDO,
  UNDO_AT_REST,
} from './bounds.js';
import { TICK } from './machine.js';

/** The spells in which a device's own driver fails, lags, hangs or is gone. */
export const breakagesOf = (life, device) =>
  life.spells.filter((spell) => spell.device === device && ['calls', 'unplug'].includes(spell.kind));

/** The times, as `{ from, to }`, in which an output may cool less than it should. Every such excuse is in this file. */
export function excusesFor(life, device) {
  const downTimes = life.spells.filter(({ kind }) => kind === 'down').map(({ from, to }) => ({ from, to: to + START }));

  // Its own device is broken, until the next try after that.
  const broken = breakagesOf(life, device).map((spell, _, all) => ({
    from: spell.from,
    to: deadline(spell.to, () => recoveryTime(spell, all), downTimes),
  }));

  // Someone else has changed it. A passing limit of the kernel's hides that from whoever reads it back.
  const limits = life.spells.filter((spell) => spell.kind === 'passingLimit' && spell.device === device);
  const undoTime = (from) =>
    life.samples.some(({ t, isAtRest }) => isAtRest && t >= from && t <= from + UNDO) ? UNDO_AT_REST : UNDO;
  const changed = life.outsideChanges
    .filter((change) => change.device === device && !change.isRaise)
    .map(({ t }) => ({ from: t, to: deadline(t, undoTime, [...downTimes, ...broken, ...limits]) }));

  return [...broken, ...changed];
}

function recoveryTime({ device, fault = {}, to }, [firstBreakage]) {
  const usualPause = to - firstBreakage.from < LONG_FAILURE ? RETRY : RETRY_LATER;
  const backsOff = REFUSALS.includes(fault.error) || device.program;
  return (fault.delay ?? 0) + (backsOff ? RETRY_AFTER_REFUSAL : usualPause) + APPLY;
}

/** When something that became due at `from` must be done. The time allowed begins again after each obstacle. */
function deadline(from, timeAllowed, obstacles) {
  const end = from + timeAllowed(from) + TICK;
  const obstacle = obstacles.find((each) => each.from <= end && each.to > from);
  return obstacle ? deadline(obstacle.to, timeAllowed, obstacles) : end;
}
