import type { Unit } from '../devices/kind.js';
import { changesUnit, isInput, measureOfInput, sameUnitAs } from './resources.js';
import type { Config } from './types.js';
import { type SensorUnit, sensorUnits } from './units.js';

export type ShownUnit = Unit | 'rpm';

/**
 * The unit in which people are told each sensor's readings. The size of a threshold suggests a scale for any sensor,
 * but a speed, a frequency or a voltage is no temperature on any scale.
 */
export function shownUnits(
  config: Config,
  scales: Map<string, SensorUnit> = sensorUnits(config),
): Map<string, ShownUnit> {
  const shown = new Map<string, ShownUnit>();
  for (const name of config.resourceByName.keys()) {
    const scale = scales.get(name);
    const sources = sameUnitAs(config, name);
    const measures = sources.filter(isInput).map(measureOfInput);
    const isKnown = scale?.from !== 'declared' && measures.length > 0 && !sources.some(changesUnit);
    if (isKnown && measures.every(({ isFanSpeed }) => isFanSpeed)) shown.set(name, 'rpm');
    else if (scale && !(isKnown && measures.every(({ holds }) => holds === 'other'))) shown.set(name, scale.unit);
  }
  return shown;
}

export function temperatureUnitOf(unit: ShownUnit | undefined): Unit | undefined {
  return unit === 'rpm' ? undefined : unit;
}
