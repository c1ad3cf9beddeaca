import type { Measure, Unit } from './kind.js';
import type { PathSelector } from './location.js';

const OTHER_QUANTITY =
  /^(fan|in|curr|power|energy|humidity|pwm)\d|^(charge|current|voltage|power|energy)_|capacity|online|present|status|state|brightness|freq|clk|rpm|load|busy|util/;

const OTHER_HWMON_INPUT = /^(fan|in|curr|power|energy|humidity|freq)\d+_input$/;

/** What the kernel's naming tells of a plain file. */
export function measureByFileName({ path }: Pick<PathSelector, 'path'>): Measure {
  const name = path.split('/').at(-1) ?? '';
  if (OTHER_HWMON_INPUT.test(name))
    return { holds: 'other', seemsTemperature: false, isFanSpeed: name.startsWith('fan') };
  return { holds: 'any', seemsTemperature: soundsLikeTemperature(name), unit: unitAt(path) };
}

export function soundsLikeTemperature(name: string): boolean {
  return /temp|therm/.test(name) || !OTHER_QUANTITY.test(name);
}

/** A USB supply may also be `online` as 2, but the mains and a battery's presence are plain switches. */
export function holdsOnOrOff(path: string): boolean {
  return /\/power_supply\/((AC|ADP)\w*\/online|[^/]+\/present)$/.test(path);
}

/** Such a file holds a temperature that is set, and not one that is measured. */
export function holdsLimit(path: string): boolean {
  return /\/(temp\d+_(min|max|l?crit|emergency|offset)(_hyst)?|trip_point_\d+_(temp|hyst))$/.test(path);
}

function unitAt(path: string): Unit | undefined {
  if (path.endsWith('/acpi/ibm/thermal')) return 'C';
  if (/\/power_supply\/[^/]+\/temp$/.test(path)) return 'dC';
  return /\/temp\d+_input$/.test(path) ? 'mC' : undefined;
}
