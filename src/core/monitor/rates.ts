/** Quantities that the kernel gives as running totals. Each function here remembers the previous one. */

/** Watts from an energy counter that starts again from 0 at `rangeJoules`. `t` is in seconds. */
export function powerFromEnergy(rangeJoules: number | null): (joules: number | null, t: number) => number | null {
  let previous: { joules: number; t: number } | undefined;
  return (joules, t) => {
    const from = previous;
    previous = joules === null ? undefined : { joules, t };
    if (joules === null || from === undefined || t <= from.t) return null;
    const used = joules - from.joules;
    if (used >= 0) return used / (t - from.t);
    return rangeJoules === null ? null : (used + rangeJoules) / (t - from.t);
  };
}

/** The fields of /proc/stat from `user` to `steal`. The guest times after them are counted in `user` already. */
const CPU_FIELDS = 8;
const IDLE = 3;
const IO_WAIT = 4;

/** The busy share of all CPUs, in percent, from the text of /proc/stat. */
export function loadFromCpuTimes(): (stat: string | null) => number | null {
  let previous: { total: number; idle: number } | undefined;
  let load: number | null = null;
  return (stat) => {
    const times = /^cpu +([\d ]+)/
      .exec(stat ?? '')?.[1]
      ?.trim()
      .split(/ +/, CPU_FIELDS)
      .map(Number);
    if (times?.[IDLE] === undefined) return null;
    const total = times.reduce((sum, time) => sum + time, 0);
    const idle = times[IDLE] + (times[IO_WAIT] ?? 0);
    // The counters move in steps of 10 ms, so a quick sample may find them where they were.
    if (previous && total > previous.total) {
      const busy = 1 - (idle - previous.idle) / (total - previous.total);
      load = 100 * Math.min(1, Math.max(0, busy));
    }
    previous = { total, idle };
    return load;
  };
}
