import type { CapChooser } from './cap-chooser.js';
import type { DieModel } from './die-model.js';
import type { FanChooser } from './fan-chooser.js';

/** What an adaptive governor has found out, in °C and seconds. `null` stands for what it does not know yet. */
export interface Learnt {
  /** The time constant with which the temperature follows the load, and how late the sensor shows it. */
  responseSeconds: number | null;
  lagSeconds: number | null;
  /** The standard deviation of a reading. */
  noise: number;
  /** How fast the heaviest load of the last minutes heats it without a cap, in °C/s. */
  burstPerSecond: number | null;
  /** Its caps, and how much cooler one level more makes it under the present load. */
  caps?: { controls: string[]; celsiusPerLevel: number | null };
  /** Its fans, and by how many °C a minute one level more slows the warming. */
  fans?: { controls: string[]; celsiusPerMinutePerLevel: number | null };
}

/** Two digits, so that the status file is not rewritten for every wobble. */
const rounded = (value: number) => Number(value.toPrecision(2));
const ifKnown = (isKnown: boolean, value: number) => (isKnown ? rounded(value) : null);
const controlsOf = ({ ladder }: CapChooser | FanChooser) => ladder.actors.map(({ control }) => control.name);

export function learntBy(die: DieModel, caps: CapChooser, fans: FanChooser): Learnt {
  const { knowsRate, knowsLoad } = die;
  const learnt: Learnt = {
    responseSeconds: ifKnown(knowsRate, 1 / die.rate),
    lagSeconds: ifKnown(knowsRate, Math.round(10 * die.lag) / 10),
    noise: rounded(Math.sqrt(die.noise)),
    burstPerSecond: ifKnown(knowsRate && die.burst > 0.01, die.burst),
  };
  const { heat, rung, last } = caps.ladder;
  if (last > 0) {
    const from = Math.min(rung, last - 1);
    const perLevel = die.saving(heat[from]!, heat[from + 1]!, Infinity);
    learnt.caps = { controls: controlsOf(caps), celsiusPerLevel: ifKnown(knowsRate && knowsLoad, perLevel) };
  }
  if (fans.ladder.last > 0) {
    const perLevel = (60 * fans.model.effect) / fans.ladder.last;
    learnt.fans = { controls: controlsOf(fans), celsiusPerMinutePerLevel: ifKnown(fans.model.knowsEffect, perLevel) };
  }
  return learnt;
}
