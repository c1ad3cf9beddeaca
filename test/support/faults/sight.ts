import { ROOM_TEMPERATURE } from '../drivers/device.js';
import { APPLY, GOVERNOR_PERIOD, GRACE, HUNG_READ, POLL } from './bounds.js';
import { HALT_SMOOTH_TIME, INTERVAL, RENAMED, SMOOTH_TIME } from './config-text.js';
import { EASED } from './events.js';
import { loopReading } from './layout.js';
import { TICK } from './machine.js';
import { VOTERS } from './voters.js';

/** An average has let go of its past after this many time constants. */
const TIME_CONSTANTS = 8;

/**
 * What a daemon that lived through the faults is bound to have acted on, for one sensor.
 *
 * The run without faults is shown only that: a rise comes as late as the bounds allow, and a fall as early. Its cooling
 * is then a floor that the other run must keep to at every moment. Every excuse for a sensor is in this file.
 */
export class Sight {
  constructor(life, device) {
    const loop = loopReading(life.layout, device);
    const voter = VOTERS[loop.voter];
    Object.assign(this, { life, voter });
    this.changes = life.temperatures.filter((change) => change.device === device);
    this.spells = life.spells
      .filter((spell) => spell.kind === 'down' || (spell.device === device && hidesReadings(spell)))
      .flatMap((spell) => (spell.kind === 'mistyped' ? sinceAccepted(life, spell) : spell));

    const period = loop.voter === 'thresholds' ? 0 : GOVERNOR_PERIOD;
    /** From a change of temperature until the outputs have followed, when all is well. */
    this.lag = POLL + (loop.hasInterval ? INTERVAL : 0) + (device.cacheSeconds ?? 0) + period + APPLY + TICK;
    // An average starts again from the present reading after a restart or a loss, and so falls sooner.
    this.lead = this.lag + (voter.unwind ?? 0) + (loop.readThrough === 'smooth' ? TIME_CONSTANTS * SMOOTH_TIME : 0);
    // A union's failed member stays at its last reading, and `hold` keeps the vote.
    this.protects = loop.onLoss === 'protect' && loop.readThrough !== 'union';

    // Bands and governors begin afresh after a sleep, and at a start that has no record to go on from.
    // A union leaves out a member that this run has never read.
    const isLeftOut = (t) => loop.readThrough === 'union' && this.faultsBetween(t, t + this.lag).length > 0;
    const freshStarts = life.starts.filter(({ t, hasNoRecord, isDamaged }) => hasNoRecord || isDamaged || isLeftOut(t));
    this.freshAt = [...life.sleeps, ...freshStarts.map(({ t }) => t)];
    /** The time that the halt's slow average needs to leave its band. */
    this.haltUnwind = life.layout.halt?.isSmoothed && device === life.layout.sensors[0] ? HALT_SMOOTH_TIME / 2 : 0;
    this.armedAt = life.events.filter(({ event }) => event === 'halt-armed').map(({ t }) => t);
  }

  faultsBetween(from, to) {
    return this.spells.filter((spell) => spell.kind !== 'down' && spell.from <= to && spell.to >= from);
  }

  /** The temperature that the run without faults is shown at `t`. */
  shownAt(t) {
    const [from, to] = [this.newsSince(t) - (this.voter.overdue ?? 0), t + this.lead];
    if (this.freshAt.some((time) => time >= from && time <= to + this.haltUnwind)) return ROOM_TEMPERATURE;
    const held = this.temperaturesBetween(from, to);
    if (Math.min(...held) <= this.voter.limit) return ROOM_TEMPERATURE;
    // `protect` never climbs to a level that halts, so that level is due only once a reading has asked for it.
    const lastFresh = Math.max(...this.freshAt.filter((time) => time <= t));
    const highest = this.armedAt.some((time) => time > lastFresh && time + APPLY <= t) ? Infinity : EASED;
    // Where either daemon may have missed a change, it may have missed a step.
    const mayMissOne = () => held.length > 2 || Math.max(...held) > highest || this.hasFleetingBetween(from, to);
    return this.voter.countsChanges && mayMissOne() ? ROOM_TEMPERATURE : Math.min(...held, highest);
  }

  /** Whether one of the temperatures came and went before it had to be read. */
  hasFleetingBetween(from, to) {
    return this.changes.some(({ t }, index) => {
      const end = this.changes[index + 1]?.t;
      return t <= to && end >= from && this.readSince(end) <= t;
    });
  }

  temperaturesBetween(from, to) {
    const first = this.changes.findLastIndex(({ t }) => t < from);
    return this.changes.filter(({ t }, index) => index >= first && t <= to).map(({ celsius }) => celsius);
  }

  /** The outputs at `t` rest on a reading from this time or later, or on `protect`. */
  newsSince(t) {
    const blindTime = this.lag + HUNG_READ + GRACE;
    const isUnbroken = (from) =>
      !this.life.sleeps.some((time) => time >= from && time <= t + this.lead) &&
      !this.spells.some((spell) => spell.kind === 'down' && spell.to >= from && spell.from <= t + this.lead);
    for (const spell of this.protects ? this.faultsBetween(t, t) : []) {
      const since = t - (spell.fault?.hangs || !isTotal(spell) ? blindTime : blindTime - HUNG_READ);
      if (spell.from > since || spell.to <= t + this.lead || !isUnbroken(since)) continue;
      if (isTotal(spell)) return t;
      // By now a reading has got through, or `protect` has acted. A governor that counts may have missed steps.
      if (!this.voter.climb && !this.voter.countsChanges) return since;
    }
    return this.readSince(t);
  }

  /** The daemon has read the sensor at this time or later. */
  readSince(t) {
    let since = t - this.lag;
    for (const spell of this.spells.toSorted((a, b) => b.to - a.to)) {
      const lastCallEnds = spell.to + (spell.fault?.delay ?? 0);
      if (spell.from > t || lastCallEnds < since) continue;
      // A governor that was still climbing has stood still since.
      since = Math.min(since, spell.from - this.lag - (this.voter.climb ?? 0));
    }
    return since;
  }
}

/** A config with no readable sensor is refused on a reload, and then comes into force only with the next start. */
function sinceAccepted(life, spell) {
  const loss = life.events.find(({ event, sensor }) => event === 'sensor-lost' && sensor.endsWith(RENAMED));
  const nextStart = life.starts.find(({ t }) => t >= spell.from);
  const from = Math.min(loss?.t ?? Infinity, nextStart?.t ?? Infinity);
  return from === Infinity ? [] : { ...spell, from };
}

function hidesReadings({ kind, device, fault }) {
  // A slow write keeps the reads waiting where both need the chip's lock, or the zone's.
  if (kind === 'calls')
    return fault.only !== 'write' || ((device.serialises || device.zone) && (fault.hangs || fault.delay));
  return ['falseReading', 'unplug', 'mistyped'].includes(kind);
}

/** No reading at all gets through. */
function isTotal({ kind, fault }) {
  if (kind !== 'calls') return true;
  return fault.only !== 'write' && !fault.times && (fault.every ?? 1) === 1 && Boolean(fault.hangs || fault.error);
}
