import type { Config, Watcher } from '../../config/types.js';
import { isHalting } from './controls.js';
import { celsius, COLDEST_USUAL, HOTTEST_PLAUSIBLE, isInOtherUnit, type SetPoint, setPoints, unitOf } from './scale.js';

/** The set points at which a voter asks for cooling and for no halt, coldest first. With `control`, only those for it. */
export function demandsOf(config: Config, watcher: Watcher, control?: string): SetPoint[] {
  let points = setPoints(watcher).filter(({ cools, attribute }) => cools && attribute !== 'clear');
  if (watcher.type === 'thresholds') {
    const fitting = watcher.thresholds.filter(
      ({ votes }) =>
        !votes.some((vote) => isHalting(config, vote.control, vote.level)) &&
        votes.some((vote) => vote.level > 0 && vote.control === (control ?? vote.control)),
    );
    const elements = new Set(fitting.map(({ element }) => element));
    points = points.filter(({ element }) => elements.has(element));
  } else if (control !== undefined && !watcher.actors.some((actor) => actor.control === control)) {
    return [];
  }
  return points.sort((a, b) => a.value - b.value);
}

/** A number in the wrong unit, or with a digit too many or too few, has a rule of its own. What follows from it is no news. */
export function hasStrayNumber(config: Config, watcher: Watcher): boolean {
  const unit = unitOf(config, watcher.sensor);
  if (!unit) return false;
  return setPoints(watcher).some((point) => {
    const degrees = celsius(point.value, unit);
    const lostDigit = point.cools && point.value >= 25 && degrees < COLDEST_USUAL;
    return lostDigit || degrees > HOTTEST_PLAUSIBLE || isInOtherUnit(point, unit);
  });
}
