import type { ChalkInstance } from 'chalk';
import type { LiveControl } from '../core/daemon/live-status.js';
import { isProtective, type Limit, nextLimit } from '../core/discovery/temperature.js';
import { colours } from './terminal.js';

export const HALT_WARNING = 'A halt is armed: the machine powers off unless it cools.';

/** In place of a reading of a GPU that sleeps. */
export const ASLEEP_MARK = 'asleep';

/** Degrees below a limit. */
const CLOSE = 5;
const NEAR = 10;

/**
 * Red from 5 °C below a limit that protects the hardware, or below a config's last threshold. Yellow from 10 °C below
 * such a limit, and from 5 °C below one that only starts some cooling. Plain where there is no limit.
 */
export function heatColour(celsius: number, limits: readonly Limit[]): ChalkInstance {
  if (limits.length === 0) return colours;
  const hottest = Math.max(...limits.map((limit) => limit.celsius));
  const grave = limits.filter((limit) =>
    limit.type === 'threshold' ? limit.celsius === hottest : isProtective(limit),
  );
  const isWithin = (degrees: number, of: readonly Limit[]) => of.some((limit) => celsius >= limit.celsius - degrees);
  if (isWithin(CLOSE, grave)) return colours.red;
  return isWithin(NEAR, grave) || isWithin(CLOSE, limits) ? colours.yellow : colours.green;
}

/** `43 °C`, `49.9 °C`, or a dim "unknown". */
export function quantity(value: number | null, unit: string, decimals = 0): string {
  return value === null ? colours.dim('unknown') : `${Number(value.toFixed(decimals))} ${unit}`.trimEnd();
}

/** The next limit, or the highest one once all are passed. */
export function describeNextLimit(celsius: number | null, limits: readonly Limit[]): string {
  const next = nextLimit(celsius, limits);
  const shown = next ?? limits.toSorted((a, b) => a.celsius - b.celsius).at(-1);
  return shown ? `${next ? '' : 'past '}${shown.type} ${quantity(shown.celsius, '°C', 1)}` : '';
}

/** Who holds a control at its level. It holds users' text. */
export function describeWinners({ level, votes }: LiveControl): string {
  if (level && votes.every((vote) => vote.level < level)) return 'its hold or fall';
  const winners = votes.filter((vote) => vote.level === level);
  const names = winners.map(({ sensor, type, sensorLost }) => {
    if (sensorLost) return `${sensor} (lost)`;
    return type === 'thresholds' ? sensor : `${sensor} (${type})`;
  });
  return [...new Set(names)].join(', ');
}
