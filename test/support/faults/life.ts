import { ROOM_TEMPERATURE } from '../drivers/device.js';
import { pass } from '../virtual-daemon.js';
import { configFor, mistype } from './config-text.js';
import { EVENTS } from './events.js';
import { layOut, loopsDriving } from './layout.js';
import { Machine, TICK } from './machine.js';
import { startOn } from './processes.js';

/** A history as it is lived, faults and all. It keeps the facts that the oracle judges. */
export class Life {
  /** What happened, in words: `{ t, text }`. */
  story = [];
  /** Each change of a sensor's true temperature: `{ t, device, celsius }`. */
  temperatures = [];
  /** Each time in which something is amiss: `{ kind, device, from, to }`, with the fault's own fields. */
  spells = [];
  /** Each change that someone else made to an output: `{ t, device, cooling, isRaise }`. */
  outsideChanges = [];
  /** Each start of the daemon: `{ t, run }`, and whether it `hasNoRecord` or the record `isDamaged`. */
  starts = [];
  sleeps = [];
  reloads = [];
  /** The daemon's events, with the machine's time as `t`. */
  events = [];
  /** At each tick: `{ t, cooling, isAtRest }`, with the cooling of each output. */
  samples = [];
  /** Twins and strangers, which the config does not name. */
  bystanders = [];
  mistyped = [];
  /** The running daemon, or nothing. */
  run = undefined;
  /** Steps that earlier ones have set in motion: `{ t, act }`. */
  pending = [];
  /** Called when the daemon arms a halt. */
  onArmed = undefined;

  constructor(history) {
    this.history = history;
    this.layout = layOut(history);
    this.setTemperatures(history.celsius, 0);
    this.machine = new Machine(this.layout.devices);
    this.machine.onTick = () => this.observe();
    this.found = this.layout.outputs.map(({ cooling, firmwareInCharge }) => ({ cooling, firmwareInCharge }));
    this.foundModes = this.layout.devices.map(({ zone }) => zone?.mode);
    for (const device of this.layout.outputs) device.onOutsideWrite = (before) => this.noteChange(device, before);
  }

  get now() {
    return this.machine.now;
  }

  /** The daemon has ended without being asked to. */
  get hasGivenUp() {
    return this.run?.daemon.outcome !== undefined;
  }

  get hasHalted() {
    return this.events.some(({ event }) => event === 'halt');
  }

  /** Lives until the moment of the exit. */
  async live() {
    const { beforeStart, firstWait, steps, beforeExit } = this.history;
    for (const { event } of beforeStart) await EVENTS[event.kind](this, event);
    await this.start({ hasNoRecord: true });
    await this.wait(firstWait);
    for (const { event, wait } of [...steps, ...beforeExit]) {
      if (this.hasGivenUp) break;
      await EVENTS[event.kind](this, event);
      await this.wait(wait);
    }
    this.observe();
    this.machine.onTick = () => undefined;
    this.endedAt = this.now;
  }

  async start(circumstances) {
    // A selector that matches two devices is refused at a start, by rule.
    for (const spell of this.spellsNow('twin')) spell.cure();
    this.xml = this.mistyped.reduce(mistype, configFor(this.layout));
    const start = { t: this.now, ...circumstances };
    this.tell('the daemon starts');
    this.starts.push(start);
    this.eventsSeen = 0;
    this.run = start.run = await startOn(this.machine, this.xml);
  }

  async wait(seconds) {
    const end = this.now + seconds;
    do {
      const due = this.pending.find(({ t }) => t <= this.now);
      if (due) await this.pending.splice(this.pending.indexOf(due), 1)[0].act();
      else await pass(Math.max(0.001, this.nextStop(end) - this.now));
    } while (this.now < end && !this.hasGivenUp);
  }

  nextStop(end) {
    return Math.min(end, this.onArmed ? this.now + TICK : Infinity, ...this.pending.map(({ t }) => t));
  }

  observe() {
    const daemon = this.run?.daemon;
    for (const event of daemon?.events.slice(this.eventsSeen) ?? []) {
      this.events.push({ ...event, t: this.now });
      if (event.event.startsWith('halt')) this.tell(`the daemon reports ${event.event}`);
      if (event.event === 'halt-armed') this.onArmed?.();
      this.eventsSeen++;
    }
    if (this.hasGivenUp) return void (this.gaveUpAt ??= this.now);
    const isAtRest = this.layout.loops.every((_, index) => !daemon?.levelOf(`control${index}`));
    this.samples.push({ t: this.now, isAtRest, cooling: this.layout.outputs.map(({ cooling }) => cooling) });
  }

  tell(text) {
    this.story.push({ t: this.machine?.now ?? 0, text });
  }

  /** An output that is no sensor has the temperature of the hottest sensor that it cools. Its firmware goes by that. */
  setTemperatures(celsius, t = this.now) {
    const { sensors, outputs } = this.layout;
    sensors.forEach((device, index) => {
      if (t > 0 && device.celsius === celsius[index]) return;
      device.celsius = celsius[index];
      this.temperatures.push({ t, device, celsius: device.celsius });
    });
    for (const output of outputs.filter((device) => !sensors.includes(device))) {
      const cooled = loopsDriving(this.layout, output).flatMap((loop) => loop.sensors);
      output.celsius = Math.max(...cooled.map((device) => device.celsius));
    }
    this.tell(sensors.map((device) => `${device.name} is at ${device.celsius} °C`).join(', '));
  }

  coolDown() {
    this.setTemperatures(this.layout.sensors.map(() => ROOM_TEMPERATURE));
  }

  /** `undo` is called after `seconds`, or when the spell is cured sooner. */
  beginSpell(fields, seconds, text, undo = () => undefined) {
    const spell = { ...fields, from: this.now, to: Infinity };
    spell.cure = () => {
      if (spell.to !== Infinity) return;
      spell.to = this.now;
      undo();
      if (spell.to > spell.from) this.tell(`over: ${text}`);
    };
    this.spells.push(spell);
    this.tell(text);
    if (seconds === 0) spell.cure();
    else if (seconds < Infinity) setTimeout(spell.cure, seconds * 1000);
    return spell;
  }

  spellsNow(kind) {
    return this.spells.filter((spell) => spell.to === Infinity && (kind === undefined || spell.kind === kind));
  }

  /** Call after someone else has written to a device, with its cooling from before. */
  noteChange(device, before = Infinity) {
    const { cooling } = device;
    this.outsideChanges.push({ t: this.now, device, cooling, isRaise: cooling > before });
  }
}
