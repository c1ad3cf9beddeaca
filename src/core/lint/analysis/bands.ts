import type { Config, Declared, Watcher } from '../../config/types.js';
import { watchersOf } from '../../config/resources.js';
import { asksForCooling } from './scale.js';

/** Anything that sets at a trigger and resets at a clear. */
export interface Band extends Declared {
  watcher: Watcher;
  trigger: number;
  clear: number | undefined;
  cools: boolean;
  /** The names of the controls that it votes for. */
  controls: string[];
}

export function bandsOf(config: Config): Band[] {
  return watchersOf(config).flatMap((watcher): Band[] => {
    const actors = watcher.type === 'thresholds' ? [] : watcher.actors;
    const band = (
      { element, trigger, clear }: Declared & { trigger: number; clear?: number },
      cools = true,
      voted: { control: string }[] = actors,
    ) => ({
      element,
      watcher,
      trigger,
      clear,
      cools,
      controls: voted.map(({ control }) => control),
    });
    switch (watcher.type) {
      case 'thresholds':
        return watcher.thresholds
          .filter(({ isDefault }) => !isDefault)
          .map((each) => band(each, asksForCooling(each), each.votes));
      case 'step-wise':
      case 'bang-bang':
        return [band(watcher)];
      case 'fair-share':
        return watcher.trips.map((trip) => band(trip));
      case 'stairs':
        return watcher.steps.flatMap(({ trigger, ...step }) =>
          trigger === undefined ? [] : band({ ...step, trigger }),
        );
      default:
        return [];
    }
  });
}
