import { type FanSettings, NO_TACHOMETER } from '../devices/fan-settings.js';
import { hasCome } from '../base/time.js';

/** In seconds: how long a driven fan may stand before that is a stall. */
export const STALL_TIME = 10;
/** In seconds: the least time between two reads of a tachometer. */
export const READ_PERIOD = { standing: 0.5, driven: 1, idle: 15 };
/** It is kicked after standing this long. One that has to spin up first gets longer, since tachometers lag. */
const KICK_AFTER = { stopping: 1, starting: 3 };
const SHORTEST_KICK = 2;
const PAUSE_BETWEEN_KICKS = { atFirst: 2, whileStalled: 30 };
/** A fan that stops again this soon after a kick, this often in a row, is healthy and has too low a duty. */
const RELAPSE = { within: 30, count: 2 };
/** Its least duty is then raised by this share of full speed, for this long. */
const RAISE = { share: 1 / 16, time: 3600 };

/** What the fan's driver makes of a duty. */
export interface FanTraits {
  fullDuty: number;
  lowestTurningDuty: number;
  /** Its firmware may stop it at any duty. */
  stopsByItself?: boolean;
}

/**
 * Keeps one fan turning: it starts a fan that stands, kicks one that has stopped, and tells a stall. It has no I/O and no
 * clock. Tell it what is asked, written and read, and write whatever `dutyAt` gives.
 */
export class FanWatch {
  /** Its tachometer has been above 0. Until then, a 0 from one that the config does not name may mean "no wire". */
  hasTurned = false;
  isStalled = false;
  /** The least duty that it gets, after it kept stopping at a lower one. */
  raisedDuty = 0;
  private raisedUntil = -Infinity;
  /** NaN while it is not driven. */
  private asked = NaN;
  private rpm = NaN;
  /** The last duty that the device is known to have had. */
  private lastDuty = NaN;
  private pulseDuty = 0;
  private pulseTime = 0;
  /** Infinity until the pulse has reached the device. */
  private pulseEnds = -Infinity;
  private standingSince = NaN;
  private nextKick = Infinity;
  private kicks = 0;
  private revivedAt = -Infinity;
  private relapses = 0;
  /** A fan that has never been seen to turn gets one kick when it may be standing. */
  private hadTrialKick = false;

  constructor(
    public settings: FanSettings,
    public traits: FanTraits,
  ) {}

  /** Whether 0 rpm means that the fan stands. */
  get isWatched(): boolean {
    const { tach } = this.settings;
    return (tach === undefined ? this.hasTurned : tach !== NO_TACHOMETER) && !this.traits.stopsByItself;
  }

  /** It should turn, and its tachometer says that it does not. */
  get isStanding(): boolean {
    return !Number.isNaN(this.standingSince);
  }

  get isDriven(): boolean {
    return !Number.isNaN(this.asked);
  }

  get isMeantToTurn(): boolean {
    return this.asked >= this.traits.lowestTurningDuty;
  }

  /** The duty that the config asks for, or `undefined` while the fan is not ours to drive. */
  ask(t: number, duty: number | undefined): void {
    const wasMeantToTurn = this.isMeantToTurn;
    this.asked = duty ?? NaN;
    if (this.isMeantToTurn) {
      if (!wasMeantToTurn) this.startIfStanding(t);
      return;
    }
    this.pulseEnds = -Infinity;
    this.standingSince = NaN;
    // Under its firmware a stalled fan is still a stalled one, until it turns.
    if (duty === undefined) this.lastDuty = NaN;
    else this.isStalled = false;
  }

  /** The device has this duty: it was found so, or a write of what `dutyAt` gave has reached it. */
  noteDuty(t: number, duty: number): void {
    this.lastDuty = duty;
    if (duty < this.traits.lowestTurningDuty) this.rpm = NaN;
    if (this.pulseEnds === Infinity && duty >= this.pulseDuty) this.pulseEnds = t + this.pulseTime;
  }

  /** A reading of its tachometer, or NaN for a failed read, which proves nothing. */
  see(t: number, rpm: number): void {
    this.rpm = rpm;
    if (rpm > 0) {
      if (this.isStanding) this.revivedAt = this.kicks > 0 && !this.isStalled ? t : -Infinity;
      this.hasTurned = true;
      this.isStalled = false;
      this.standingSince = NaN;
    } else if (rpm === 0 && this.isMeantToTurn) {
      if (!this.isStanding && this.isWatched) this.noteStop(t);
      if (this.isStanding && this.isWatched && hasCome(this.standingSince + STALL_TIME, t)) this.isStalled = true;
      if (this.isStanding && hasCome(this.nextKick, t) && !this.isPulsing(t)) this.kick(t);
    }
  }

  /** The machine or the device has slept, so the fan has stopped for a good reason. Call `ask` again. */
  forgetMotion(t: number): void {
    this.ask(t, undefined);
    this.rpm = NaN;
    this.revivedAt = -Infinity;
  }

  /** Whether only its `start` would get it going at `duty`, should something have stopped it unseen. */
  reliesOnStart(t: number, duty: number): boolean {
    const isLow = duty >= this.traits.lowestTurningDuty && duty < (this.settings.start ?? 0);
    return isLow && this.isMeantToTurn && !(this.rpm > 0) && !this.isPulsing(t);
  }

  /** Something else has had the fan, and may have stopped it. */
  startAgain(): void {
    const { start, startTime } = this.settings;
    if (start !== undefined) this.pulse(start, startTime);
  }

  /** It has another tachometer now, or none. */
  forgetTachometer(): void {
    this.hasTurned = this.isStalled = false;
    this.rpm = this.standingSince = NaN;
  }

  isPulsing(t: number): boolean {
    return !hasCome(this.pulseEnds, t);
  }

  /** What to write: the duty that is asked for, or more. NaN while it is not driven. */
  dutyAt(t: number): number {
    if (!this.isMeantToTurn) return this.asked;
    if (hasCome(this.raisedUntil, t)) this.raisedDuty = 0;
    return Math.max(this.asked, this.raisedDuty, this.isPulsing(t) ? this.pulseDuty : 0);
  }

  /** When `dutyAt` next changes by itself, or Infinity. A standing fan needs a reading about twice a second too. */
  deadline(t: number): number {
    if (this.isPulsing(t)) return this.pulseEnds;
    return this.raisedDuty > 0 && !hasCome(this.raisedUntil, t) ? this.raisedUntil : Infinity;
  }

  private startIfStanding(t: number): void {
    const { tach, start, startTime } = this.settings;
    const wasOff = this.lastDuty < this.traits.lowestTurningDuty;
    // A tachometer lags, and a fan that has just been switched off may be coasting to a stop.
    if (!wasOff && (this.rpm > 0 || (this.lastDuty >= (start ?? 0) && !(this.rpm === 0 && this.isWatched)))) return;
    if (start !== undefined) this.pulse(start, startTime);
    if (!this.isWatched && (start !== undefined || tach !== undefined || this.hadTrialKick)) return;
    this.beginStanding(t, KICK_AFTER.starting + (start === undefined ? 0 : startTime));
  }

  private noteStop(t: number): void {
    this.relapses = t < this.revivedAt + RELAPSE.within ? this.relapses + 1 : 0;
    if (this.relapses >= RELAPSE.count) {
      const { fullDuty } = this.traits;
      this.raisedDuty = Math.min(fullDuty, Math.max(this.asked, this.raisedDuty) + Math.round(fullDuty * RAISE.share));
      this.raisedUntil = t + RAISE.time;
    }
    this.beginStanding(t, KICK_AFTER.stopping);
  }

  private beginStanding(t: number, kickAfter: number): void {
    this.standingSince = t;
    this.nextKick = t + kickAfter;
    this.kicks = 0;
  }

  /** The first kick is as gentle as the config allows. */
  private kick(t: number): void {
    const { start = 0, startTime } = this.settings;
    if (this.traits.stopsByItself) return void (this.standingSince = NaN);
    const isGentle = this.kicks++ === 0 && start > this.dutyAt(t);
    this.pulse(isGentle ? start : this.traits.fullDuty, Math.max(startTime, SHORTEST_KICK));
    // A device that has this duty already gets no write to time the kick from.
    if (this.lastDuty >= this.pulseDuty) this.pulseEnds = t + this.pulseTime;
    this.nextKick = t + this.pulseTime + PAUSE_BETWEEN_KICKS[this.isStalled ? 'whileStalled' : 'atFirst'];
    if (this.isWatched) return;
    this.hadTrialKick = true;
    this.standingSince = NaN;
  }

  private pulse(duty: number, time: number): void {
    this.pulseDuty = Math.min(duty, this.traits.fullDuty);
    this.pulseTime = time;
    this.pulseEnds = Infinity;
  }
}
