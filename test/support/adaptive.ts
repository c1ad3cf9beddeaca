import { Engine } from '../../src/core/engine/engine.js';
import { configOf } from './config.js';

export const LIMIT = 70_000;

/**
 * An adaptive governor on `soc`. `caps` and `fans` give the number of levels above 0 of each control, which are called
 * `cap0`, `fan0` and so on. The sensor `other` votes for the last level of all of them while it reads 1.
 */
export function adaptiveXml({ caps = [8], fans = [], weights = {}, limit = LIMIT, attributes = '', pace = '' } = {}) {
  const controls = [
    ...caps.map((top, index) => ({ name: `cap${index}`, top, from: 3_000_000, to: 1_000_000 })),
    ...fans.map((top, index) => ({ name: `fan${index}`, top, from: 60, to: 255 })),
  ];
  const each = (write) => controls.map(write).join('');
  const resource = ({ name }, index) =>
    name.startsWith('cap')
      ? `<resource name="${name}" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy${index}</resource>`
      : `<resource name="${name}" type="pwm" chip="board" channel="pwm${index + 1}"/>`;
  const control = ({ name, top, from, to }) =>
    `<control name="${name}" ${pace}><levels resource="${name}" from="${from}" to="${to}" count="${top + 1}"/></control>`;
  return `<resources>
      <resource name="soc" type="sysfs-ro" unit="mC">/soc</resource>
      <resource name="other" type="sysfs-ro">/other</resource>${each(resource)}
    </resources>${each(control)}
    <governor sensor="soc" type="adaptive" limit="${limit}" ${attributes}>
      ${each(({ name }) => `<actor control="${name}" weight="${weights[name] ?? 1}"/>`)}
    </governor>
    <configuration sensor="other">
      <threshold trigger="1" clear="0">${each(({ name, top }) => `<mitigation name="${name}" level="${top}"/>`)}</threshold>
    </configuration>`;
}

/** An engine that is stepped whenever it asks to be, with a die in a case to give it readings. */
export class AdaptiveRig {
  t = 0;
  steps = 0;
  other = 0;
  /** In °C. */
  die = 25;
  case = 25;
  peak = 25;
  /** At full load and without a cap, the die ends `dieRise` above the case, and the case `caseRise` above the room. */
  device = { dieSeconds: 3, dieRise: 30, caseRise: 45, load: 1, capsWork: true, fansWork: true };

  constructor(options) {
    this.engine = new Engine(configOf(adaptiveXml(options)));
  }

  get governor() {
    return this.engine.voters.at(-1);
  }

  /** Of each control whose name starts so: its level, as a share of its last. */
  shares(prefix) {
    const controls = this.engine.controls.filter(({ name }) => name.startsWith(prefix));
    return controls.map(({ level, levels }) => (level ?? 0) / levels.at(-1).level);
  }

  reload(options) {
    const previous = this.engine;
    this.engine = new Engine(configOf(adaptiveXml(options)));
    this.engine.adopt(previous);
  }

  /** `readingOf` turns the die's temperature, in m°C, into the reading. `afterStep` is given that reading. */
  run(seconds, readingOf = (true_) => true_, afterStep = undefined) {
    const end = this.t + seconds;
    while (this.t < end - 1e-9) {
      const reading = Math.round(readingOf(1000 * this.die, this.t));
      const { engine } = this;
      engine.step(
        this.t,
        engine.inputs.map(({ name }) => (name === 'soc' ? reading : this.other)),
      );
      this.steps++;
      afterStep?.(reading);
      const next = Math.min(end, this.t + 2, engine.deadline);
      if (!(next > this.t)) throw new Error(`After its step at ${this.t} s, the engine wants the next at ${next} s.`);
      this.#warm(next - this.t);
      this.t = next;
    }
    return this;
  }

  #warm(seconds) {
    const { dieSeconds, dieRise, caseRise, load, capsWork, fansWork } = this.device;
    const mean = (shares) => shares.reduce((sum, share) => sum + share / shares.length, 0);
    const heat = load * (1 - 0.7 * (capsWork ? mean(this.shares('cap')) : 0)) ** 1.5;
    const draught = 1 + 3 * (fansWork ? mean(this.shares('fan')) : 0);
    this.case += (25 + (caseRise * heat) / draught - this.case) * -Math.expm1((-seconds * draught) / 100);
    this.die += (this.case + dieRise * heat - this.die) * -Math.expm1(-seconds / dieSeconds);
    this.peak = Math.max(this.peak, this.die);
  }
}
