// What in a config stops the machine, and so must never be set off by a drill.
import { isHalt, outputsBehind, pathOf, watchersOf } from '../config/resources.js';
import type { Config, Resource, Watcher } from '../config/types.js';
import { setPointsOf } from '../config/units.js';
import { isPredictable } from './forecast.js';

/** Programs, intents and files that look as if they stop the machine. */
const STOPS_MACHINE = /power-?off|shut_?down|\bhalt\b|reboot|suspend|hibernate|powerctl|sysrq|\/sys\/power\/state/i;

export interface Danger {
  /** Such as "the halt". */
  name: string;
  sensor: string;
  /** The lowest reading that may set it off. A governor with a memory may act on any rise, and has `-Infinity`. */
  trigger: number;
}

export function dangersOf(config: Config): Danger[] {
  return watchersOf(config).flatMap((watcher) => {
    const { sensor } = watcher;
    return possibleVotes(config, watcher).flatMap(({ trigger, control, level }) => {
      const name = dangerAt(config, control, level, watcher.type === 'thresholds');
      return name === undefined ? [] : { name, sensor, trigger };
    });
  });
}

function possibleVotes(config: Config, watcher: Watcher): { trigger: number; control: string; level: number }[] {
  if (watcher.type === 'thresholds') {
    return watcher.thresholds.flatMap(({ isDefault, trigger, votes }) =>
      isDefault ? [] : votes.map(({ control, level }) => ({ trigger, control, level })),
    );
  }
  const trigger = isPredictable(watcher) ? Math.min(...setPointsOf(watcher)) : -Infinity;
  return watcher.actors.flatMap(({ control }) =>
    (config.controlByName.get(control)?.mitigations ?? []).map(({ level }) => ({ trigger, control, level })),
  );
}

/** A governor never votes a level with a `halt`, but it knows nothing of what a program does. */
function dangerAt(config: Config, control: string, level: number, mayHalt: boolean): string | undefined {
  const blocks = config.controlByName.get(control)?.mitigations ?? [];
  const effective = blocks.some((block) => block.level === level) ? level : 0;
  const writes = blocks
    .filter((block) => block.level === effective)
    .flatMap(({ values }) => values)
    .flatMap(({ resource, text }) => outputsBehind(config, resource).map((output) => ({ output, text })));
  if (writes.some(({ output }) => isHalt(output))) return mayHalt ? 'the halt' : undefined;
  const suspect = effective > 0 && writes.find(({ output, text }) => STOPS_MACHINE.test(wordsOf(output, text)));
  return suspect ? `${suspect.output.name}, which looks as if it stops the machine,` : undefined;
}

function wordsOf(output: Resource, value: string): string {
  const words = output.role === 'action' ? output.kind.command?.(output.settings, value).words : undefined;
  return words ? [...words, value].join(' ') : (pathOf(output) ?? '');
}
