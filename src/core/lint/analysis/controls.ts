import type { Config, Control, Mitigation, Value } from '../../config/types.js';
import { groupBy } from '../../base/group-by.js';
import { haltsBehind } from './graph.js';
import { perConfig, perName } from './memo.js';

export const thresholdsOf = perConfig(({ configurations }) => configurations.flatMap(({ thresholds }) => thresholds));
export const votesOf = perConfig((config) => thresholdsOf(config).flatMap(({ votes }) => votes));
export const actorsOf = perConfig(({ governors }) => governors.flatMap(({ actors }) => actors));

export function valuesOf({ mitigations }: Control): Value[] {
  return mitigations.flatMap(({ values }) => values);
}

export interface DefinedLevel {
  level: number;
  /** More than one only when the level is defined twice. */
  blocks: Mitigation[];
  values: Value[];
  /** The names of the halts that it arms. */
  halts: string[];
}

/** The levels of the control that counts under a name, lowest first. */
export const levelsOf = perName((config, control): ReadonlyMap<number, DefinedLevel> => {
  const mitigations = config.controlByName.get(control)?.mitigations ?? [];
  const ascending = mitigations.toSorted((a, b) => a.level - b.level);
  const levels = new Map<number, DefinedLevel>();
  for (const [level, blocks] of groupBy(ascending, ({ level }) => level)) {
    const values = blocks.flatMap(({ values }) => values);
    const halts = [...new Set(values.flatMap(({ resource }) => haltsBehind(config, resource).map(({ name }) => name)))];
    levels.set(level, { level, blocks, values, halts });
  }
  return levels;
});

export function isHalting(config: Config, control: string, level: number): boolean {
  return (levelsOf(config, control).get(level)?.halts.length ?? 0) > 0;
}

/** The lowest level of a control that halts, or Infinity. Governors stay below it. */
export const firstHaltingLevel = perName(
  (config, control) => [...levelsOf(config, control).values()].find(({ halts }) => halts.length > 0)?.level ?? Infinity,
);

export const governableLevels = perName((config, control) =>
  [...levelsOf(config, control).values()].filter(
    ({ level }) => level >= 0 && level < firstHaltingLevel(config, control),
  ),
);

export const governedControls = perConfig((config) => new Set(actorsOf(config).map(({ control }) => control)));
const votesByControl = perConfig((config) => groupBy(votesOf(config), ({ control }) => control));

/** The levels that thresholds name for a control. */
export const votedLevels = perName(
  (config, control) => new Set((votesByControl(config).get(control) ?? []).map(({ level }) => level)),
);

/** The controls that a threshold or a governor names. The others never write. */
export const drivenControls = perConfig((config) =>
  [...config.controlByName.values()].filter(
    ({ name }) => votesByControl(config).has(name) || governedControls(config).has(name),
  ),
);

const highestVote = perName((config, control) => [...votedLevels(config, control)].reduce((a, b) => Math.max(a, b), 0));

/** Whether a control can ever be at one of its levels. It falls to 0 by itself. */
export function isLevelUsed(config: Config, control: string, { level, halts }: DefinedLevel): boolean {
  if (level === 0 || votedLevels(config, control).has(level)) return true;
  const isOnTheWayDown = level > 0 && level < highestVote(config, control) && halts.length === 0;
  if (isOnTheWayDown && config.controlByName.get(control)?.fall) return true;
  return governedControls(config).has(control) && level < firstHaltingLevel(config, control);
}

export function usedLevels(config: Config, control: string): DefinedLevel[] {
  return [...levelsOf(config, control).values()].filter((level) => isLevelUsed(config, control, level));
}
