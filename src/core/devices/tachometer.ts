import { type FanSettings, NO_TACHOMETER } from './fan-settings.js';
import type { Located } from './location.js';

/** The channel that shows a fan's speed, whether or not its chip has it. `channel` is the fan's own, such as `pwm2`. */
export function tachometerChannel({ tach }: Pick<FanSettings, 'tach'>, channel: string): string | undefined {
  return tach === NO_TACHOMETER ? undefined : (tach ?? channel.replace(/^\D+(\d+).*/, 'fan$1'));
}

export function tachometerPath({ directory }: Located, tachometer: string): string {
  return `${directory}/${tachometer}_input`;
}
