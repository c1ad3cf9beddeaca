import type { DerivedResource } from '../config/types.js';
import { hasCome } from '../base/time.js';
import { Sensor } from './sensor.js';

/** In seconds: how long an average that starts afresh needs before its input counts as more than one glitch. */
const SECOND_LOOK = 1;

/** A gap of less than this share of its settling time hardly weighs in an average. */
const SLIGHT_GAP = 1 / 30;

/** A `staleSince` for which no grace is left, whatever `on-loss` says. */
export const WITHOUT_GRACE = -Number.MAX_VALUE;

/** Call when a derived sensor has taken its first reading after `gap` seconds without any. That is NaN if nobody knows. */
export function noteFreshStart(sensor: Sensor, t: number, gap: number): void {
  const { kind, settings } = sensor.resource as DerivedResource;
  if (!kind.settlingTime || gap < kind.settlingTime(settings) * SLIGHT_GAP) return;
  // A sensor that keeps coming and going must not put a halt off for good.
  if (t >= sensor.unsettledUntil) sensor.unprovenUntil = t + SECOND_LOOK;
  sensor.unsettledUntil = t + SECOND_LOOK + kind.settlingTime(settings);
}

/**
 * Works out how much of a derived sensor's reading working devices bear out. The rest comes from a union's failed
 * member, or from an average that rests on too few readings. It may cool the machine, but not halt it.
 */
export function judgeDoubt(sensor: Sensor, t: number): void {
  const { members } = sensor;
  const isUnproven = (sensor.awaitsSecondLook = !hasCome(sensor.unprovenUntil, t));
  let highest = -Infinity;
  for (let index = 0; index < members.length; index++) {
    sensor.awaitsSecondLook ||= members[index]!.awaitsSecondLook;
    if (members[index]!.borneOut > highest) highest = members[index]!.borneOut;
  }
  // The member that has failed last has the most of its grace left. One that was not the hot one does not matter.
  let since = -Infinity;
  for (let index = 0; index < members.length; index++) {
    const { failingSince, staleSince, lastGood } = members[index]!;
    if (failingSince > since && lastGood > highest) since = failingSince;
    if (staleSince > since) since = staleSince;
  }
  // An average stays in doubt, with no grace, until it has come down to what working devices say.
  if (since === -Infinity && (t < sensor.unsettledUntil || !Number.isNaN(sensor.staleSince))) since = WITHOUT_GRACE;
  if (since === -Infinity || Number.isNaN(sensor.value)) return;

  const { kind, settings } = sensor.resource as DerivedResource;
  const borneOut = isUnproven ? -Number.MAX_VALUE : (kind.borneOut?.(sensor, settings) ?? highest);
  sensor.staleSince = sensor.value > borneOut ? (isUnproven ? t : since) : NaN;
  sensor.borneOut = Math.min(sensor.value, borneOut);
}
