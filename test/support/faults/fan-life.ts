import { MODELS } from '../drivers/index.js';
import { pass } from '../virtual-daemon.js';
import { Machine } from './machine.js';
import { restoreOn, startOn } from './processes.js';
import { Rotor } from './rotor.js';
import { Stranger, twinOf } from './stranger.js';

/** In °C: a temperature in the middle of each level's band. */
export const CELSIUS_AT = [35, 55, 65, 75];
/** Of 255. `low` keeps a rotor turning but does not start it, and `start` does. */
export const DUTIES = { off: 0, low: 85, high: 200, full: 255, start: 200 };

/** One fan's model with a rotor, a zone that drives it through four levels, and a throttle that answers its stalls. */
export class FanLife {
  story = [];
  strangers = 0;
  isRespelt = false;
  wasBlocked = false;
  /** For longer than the daemon waits to read a fan's mode. */
  hadLongFault = false;

  /** `levels` holds `auto` or a name from `DUTIES` for each level. `tach` is `named`, `none` or `default`. */
  constructor({ model, levels, tach = 'default', hasStart = false, fallsSlowly = false, level = 0, more = '' }) {
    Object.assign(this, { levels, tach, hasStart, fallsSlowly, more });
    this.fan = new MODELS[model]();
    this.rotor = new Rotor(this.fan);
    this.zone = new MODELS.ThermalZone();
    this.zone.zone.type = 'watched-thermal';
    this.throttle = new MODELS.Devfreq(5);
    this.hasFirmware = this.fan.firmwareInCharge;
    this.heat(level);
    this.machine = new Machine([this.fan, this.zone, this.throttle]);
  }

  /** What the level of the present temperature asks for. */
  get asked() {
    return this.levels[this.level];
  }

  /** What the config writes for a name from `DUTIES`. One driver counts in percent. */
  valueOf(name) {
    return name === 'auto' ? name : Math.round((DUTIES[name] * this.fan.valueFor(1)) / 255);
  }

  get xml() {
    const { fan, rotor, throttle, zone } = this;
    const settings = [
      { named: `tach="${rotor.channel}"`, none: 'tach="none"' }[this.tach],
      this.hasStart ? `start="${this.valueOf('start')}"` : '',
      this.isRespelt ? `device="${fan.parent.split('/').at(-1)}"` : '',
    ];
    const mitigations = this.levels.map(
      (name, level) => `<mitigation level="${level}"><value resource="fan">${this.valueOf(name)}</value></mitigation>`,
    );
    const thresholds = this.levels.map((_, level) => {
      const edges = level === 0 ? '' : `trigger="${40000 + level * 10000}" clear="${38000 + level * 10000}"`;
      return `<threshold ${edges}><mitigation name="fan" level="${level}"/></threshold>`;
    });
    return `<thermanager>
      <resources>
        ${zone.declareSensor('soc', '')}
        ${fan.declareOutput('fan').replace('/>', ` ${settings.join(' ')}/>`)}
        ${throttle.declareOutput('cap')}
        <resource name="stuck" type="stalled" resource="fan"/>
      </resources>
      <control name="fan" ${this.fallsSlowly ? 'hold="4s" fall="2s"' : ''}>${mitigations.join('')}</control>
      <configuration sensor="soc">${thresholds.join('')}</configuration>
      <control name="cap">
        <mitigation level="0"><value resource="cap">auto</value></mitigation>
        <mitigation level="1">${throttle.valuesFor('cap', 1)}</mitigation>
      </control>
      <configuration sensor="soc" when="stuck" is="1">
        <threshold><mitigation name="cap" level="1"/></threshold>
      </configuration>
      ${this.more}
    </thermanager>`;
  }

  tell(text) {
    this.story.push(`${this.machine?.now ?? 0} s: ${text}`);
  }

  async start() {
    this.run = await startOn(this.machine, this.xml);
    await pass(1);
  }

  /** A kernel governor stays cold, so that whatever the fan does is the daemon's doing. */
  heat(level) {
    this.level = level;
    this.zone.celsius = CELSIUS_AT[level];
    if (!this.fan.governor) this.fan.celsius = CELSIUS_AT[level];
  }

  block(isBlocked) {
    this.rotor.isBlocked = isBlocked;
    this.wasBlocked ||= isBlocked;
  }

  /** With `respells`, the new config selects the same fan in other words. */
  async reload(respells) {
    if (respells && !this.twin) this.isRespelt = !this.isRespelt;
    await this.run.reload(this.xml);
  }

  /** With `restores`, `restore` runs before the restart, and forgets what the run knew. */
  async crash(restores) {
    await this.run.kill();
    // A selector that matches two devices is refused at a start, by rule.
    if (this.twin) this.machine.unplug(this.twin);
    this.twin = undefined;
    if (restores) await restoreOn(this.machine);
    if (restores) this.rotor.wasSeenTurning = false;
    await this.start();
  }

  sleep() {
    this.machine.sleep(3600);
    this.rotor.isTurning = false;
  }

  renumber() {
    this.machine.renumber(this.fan, new Stranger(this.fan, ++this.strangers));
    this.fan.reset();
  }

  addTwin() {
    if (this.twin) return;
    this.twin = twinOf(this.fan);
    if (this.twin) this.machine.plug(this.twin, 0);
  }

  /** What someone does to a fan that is left to others is not the daemon's to put right. */
  interfere() {
    if (this.asked !== 'auto') this.fan.interfere?.();
  }

  /** See `CallFault`. */
  async break({ seconds, ...fault }) {
    this.machine.break(this.fan, fault);
    this.hadLongFault ||= seconds > 10;
    clearTimeout(this.mending);
    this.mending = setTimeout(() => this.machine.mend(this.fan), seconds * 1000);
  }
}
