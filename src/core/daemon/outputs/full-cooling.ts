import { quantityOf } from '../../config/resources.js';
import type { Resource } from '../../config/types.js';
import { wholeInteger } from '../../devices/attribute-io.js';
import { coolingOf } from '../../devices/output-rules.js';
import { prefixOf } from '../../devices/plain-file-rules.js';
import { Engine } from '../../engine/engine.js';
import { groupBy } from '../../group-by.js';
import { valuesAt } from './output-plan.js';

interface Candidate {
  resource: Resource;
  value: string;
  /** Greater for one that cools more. Nothing where neither its kind nor its control tells. */
  cooling: number | undefined;
  /** Decides where that is so: a halting level knows best, and then a level that is in force for a reason. */
  rank: number;
}

/**
 * What to write when the machine is powering off: of the levels in force and each control's highest level that does
 * not halt, the value that cools most. `settingOf` is equal for two writes that replace each other.
 */
export function fullCooling(
  { config, controls }: Engine,
  settingOf: (resource: Resource, value: string) => string,
): { resource: Resource; value: string }[] {
  const candidates = controls.flatMap((control): Candidate[] => {
    const at = (wanted: number | null | undefined) =>
      valuesAt(config, (level, { name }) => name === control.name && level === wanted);
    const idle = at(0);
    const highest = control.levels.findLast(({ level, halts }) => level > 0 && halts.length === 0)?.level;
    const levels = [
      { level: highest, rank: control.level ? 1 : 0 },
      { level: control.level || undefined, rank: control.halts(control.level ?? 0) ? 2 : -1 },
    ];
    return levels.flatMap(({ level, rank }) =>
      [...at(level)].flatMap(([resource, values]) =>
        values.map((value) => ({ resource, value, rank, cooling: coolingBy(resource, value, idle.get(resource)) })),
      ),
    );
  });
  return [...groupBy(candidates, ({ resource, value }) => settingOf(resource, value)).values()].map((rivals) => {
    const byCooling = rivals.every(({ cooling }) => cooling !== undefined);
    return rivals.reduce((a, b) => ((byCooling ? b.cooling! > a.cooling! : b.rank >= a.rank) ? b : a));
  });
}

/** For a plain file, the way from level 0's value to this one is taken to be the way that cools. */
function coolingBy(resource: Resource, value: string, idleValues: string[] = []): number | undefined {
  const quantity = quantityOf(resource);
  if (quantity) return coolingOf(quantity, value);
  const prefix = prefixOf(value);
  const numberIn = (text: string | undefined) => wholeInteger(text?.slice(prefix.length)) ?? NaN;
  const direction = Math.sign(numberIn(value) - numberIn(idleValues.findLast((idle) => prefixOf(idle) === prefix)));
  return direction ? direction * numberIn(value) : undefined;
}
