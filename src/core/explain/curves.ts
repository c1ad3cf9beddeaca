import type { Config, Governor } from '../config/types.js';
import { firstOfEach } from '../base/group-by.js';
import { stopsOf } from '../lint/sweep/stops.js';
import { Walker } from '../lint/sweep/walker.js';
import { outputNamesOfControl } from './ranges.js';
import { settingOf } from './settings.js';
import type { CurveShape } from './types.js';

/** What a curve asks of each of its controls, with no other voter beside it. */
export function shapesOf(config: Config, curve: Governor & { type: 'curve' }): CurveShape[] {
  const { sensor, points } = curve;
  const walker = new Walker(config, [curve], new Map());
  const stops = stopsOf(config, { sensor, holding: [], notHolding: [], watchers: [curve] });
  const states = firstOfEach(
    stops.map((reading, index) => ({ lowest: index === 0 ? -Infinity : reading, state: walker.moveTo(reading, true) })),
    ({ state }) => state,
  );
  const readings = points.map(({ at }) => at).sort((a, b) => a - b);

  return [...new Set(curve.actors.map(({ control }) => control))].map((control) => {
    const changes = states.filter(
      ({ state }, at) => state.levels.get(control) !== states[at - 1]?.state.levels.get(control),
    );
    const course = (name: string) => JSON.stringify(changes.map(({ state }) => state.outputs.get(name)));
    const [first, ...others] = outputNamesOfControl(config, control);
    const outputs = first === undefined ? [] : [first, ...others.filter((name) => course(name) === course(first))];
    const steps = changes.map(({ lowest, state }) => {
      const value = first === undefined ? undefined : state.outputs.get(first);
      const setting = value === undefined ? null : settingOf(config.resourceByName.get(first!)!, value);
      return { lowest, level: state.levels.get(control) ?? 0, setting };
    });
    return { sensor, control, outputs, from: readings[0]!, to: readings.at(-1)!, steps };
  });
}
