import { handsBack, outputsBehind } from '../../config/resources.js';
import type { Config } from '../../config/types.js';

/** The levels of a control at which it hands back all that it writes, lowest first. */
export function autoLevelsOf(config: Config, control: string): number[] {
  const isAuto = new Map<number, boolean>();
  for (const { level, values } of config.controlByName.get(control)?.mitigations ?? []) {
    for (const { resource, text } of values) {
      for (const output of outputsBehind(config, resource))
        isAuto.set(level, (isAuto.get(level) ?? true) && handsBack(output, text));
    }
  }
  return [...isAuto.keys()].filter((level) => isAuto.get(level)).sort((a, b) => a - b);
}
